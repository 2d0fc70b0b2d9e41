import Benchmark from "benchmark";

/** What a run gave. Sides must agree on each field that both have. */
export type Answer = Readonly<Record<string, string | undefined>>;

export interface Sample {
  readonly microseconds: number;
  readonly answer: Answer;
}

/** Times a side for a moment. Gives undefined if its toolchain is missing. */
export type Sampler = () => Sample | undefined;

/** One way to do a piece of work. */
export interface Side {
  readonly name: string;
  /** Sets it up and warms it up, in a process that runs no other side. */
  prepare(): Sampler | Promise<Sampler>;
}

export interface Workload {
  readonly name: string;
  readonly title: string;
  /** Fewer than usual, where a peer takes seconds to set each one up. */
  readonly mostRounds?: number;
  /** Tollway comes first. It gives none if an input is missing. */
  sides(options: WorkloadOptions): Side[];
}

export interface WorkloadOptions {
  readonly coremark?: string;
  readonly otherNode?: string;
  /** The names of the sides to run. The default is all. */
  readonly sides?: readonly string[];
}

export const SIDES = {
  ours: "Tollway",
  otherNode: "Tollway on the other Node",
  jit: "Tollway's jit",
  interpreter: "Tollway's interpreter",
  engine: "Concordium's engine",
  simulator: "Concordium's simulator",
  compile: "Concordium's compile",
  wasmi: "wasmi with fuel",
  polywasm: "polywasm, unmetered",
  v8Metered: "V8, metered and restored",
  v8New: "V8, new instance, unmetered",
  v8Reused: "V8, reused, unmetered",
} as const;

/** This is processor time, so that a busy machine warms a side as much as an idle one. */
const WARM_UP_MICROSECONDS = 3_000_000;
const SAMPLE_SECONDS = 0.04;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** For work in this process. Its answer is that of the first run, since later ones start from other state. */
export function localSampler<Result>(run: () => Result, answerOf: (result: Result) => Answer): Sampler {
  const answer = answerOf(run());
  for (const start = process.cpuUsage(); process.cpuUsage(start).user < WARM_UP_MICROSECONDS;) run();
  return () => {
    const benchmark = new Benchmark(() => void run(), {
      maxTime: SAMPLE_SECONDS,
      minTime: SAMPLE_SECONDS / 4,
      minSamples: 1,
    });
    if (benchmark.run().error) throw benchmark.error;
    return { microseconds: median(benchmark.stats.sample) * 1e6, answer };
  };
}
