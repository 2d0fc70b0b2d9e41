import { formatRatio, ratioOf, type Results } from "./results.ts";
import { SIDES, type Workload } from "./side.ts";
import { COREMARK, COUNTERS, FIRST_CALL, KERNELS, TRANSFERS } from "./workloads/index.ts";

interface Target {
  readonly measure: string;
  readonly workloads: readonly Workload[];
  readonly peer: string;
  /** Makes one figure of the times that the peer is slower on each workload. */
  readonly figure: (ratios: number[]) => number;
  readonly bound: readonly ["at least" | "at most", number];
}

const least = (ratios: number[]): number => Math.min(...ratios);
const mean = (ratios: number[]): number => ratios.reduce((a, b) => a * b) ** (1 / ratios.length);
const slowdown = (ratios: number[]): number => 1 / least(ratios);
const meanSlowdown = (ratios: number[]): number => 1 / mean(ratios);

const TARGETS: readonly Target[] = [
  {
    measure: "Kernels, mean slowdown",
    workloads: KERNELS,
    peer: SIDES.v8Metered,
    figure: meanSlowdown,
    bound: ["at most", 0.8],
  },
  {
    measure: "Kernels, worst slowdown",
    workloads: KERNELS,
    peer: SIDES.v8Metered,
    figure: slowdown,
    bound: ["at most", 1.25],
  },
  {
    measure: "Kernels, mean slowdown",
    workloads: KERNELS,
    peer: SIDES.v8Reused,
    figure: meanSlowdown,
    bound: ["at most", 1.9],
  },
  {
    measure: "Transfer with 10 holders, speed-up",
    workloads: [TRANSFERS[0]],
    peer: SIDES.v8Metered,
    figure: least,
    bound: ["at least", 2],
  },
  {
    measure: "Go counter, slowdown",
    workloads: COUNTERS.slice(-1),
    peer: SIDES.v8Reused,
    figure: slowdown,
    bound: ["at most", 4],
  },
  {
    measure: "Transfer, least speed-up",
    workloads: TRANSFERS,
    peer: SIDES.simulator,
    figure: least,
    bound: ["at least", 3],
  },
  { measure: "Kernels, mean speed-up", workloads: KERNELS, peer: SIDES.engine, figure: mean, bound: ["at least", 9] },
  { measure: "Kernels, least speed-up", workloads: KERNELS, peer: SIDES.engine, figure: least, bound: ["at least", 3] },
  { measure: "Kernels, mean speed-up", workloads: KERNELS, peer: SIDES.wasmi, figure: mean, bound: ["at least", 3] },
  {
    measure: "Kernels, least speed-up",
    workloads: KERNELS,
    peer: SIDES.wasmi,
    figure: least,
    bound: ["at least", 1.5],
  },
  {
    measure: "Kernels, mean speed-up",
    workloads: KERNELS,
    peer: SIDES.interpreter,
    figure: mean,
    bound: ["at least", 20],
  },
  {
    measure: "CoreMark, slowdown",
    workloads: [COREMARK],
    peer: SIDES.v8Reused,
    figure: slowdown,
    bound: ["at most", 2.3],
  },
  {
    measure: "First call, slowdown",
    workloads: [FIRST_CALL],
    peer: SIDES.compile,
    figure: slowdown,
    bound: ["at most", 15],
  },
  {
    measure: "Counters, least speed-up",
    workloads: COUNTERS,
    peer: SIDES.v8New,
    figure: least,
    bound: ["at least", 4],
  },
];

export function describeTargets(results: Results): string {
  const rows = TARGETS.map(({ measure, workloads, peer, figure, bound: [sense, limit] }) => {
    const ratios = workloads.flatMap((workload) => ratioOf(results.get(workload), peer) ?? []);
    const start = `  ${`${measure} against ${peer}`.padEnd(70)}${`${sense} ${limit}`.padEnd(14)}`;
    if (ratios.length < workloads.length) return `${start}not measured`;
    const value = figure(ratios);
    return `${start}${formatRatio(value).padStart(6)}  ${(sense === "at least" ? value >= limit : value <= limit) ? "met" : "MISSED"}`;
  });
  return ["Targets", ...rows].join("\n");
}
