// The default engine against the better of the two that it is made of, from a module's first call until it is warm.
import { execFileSync } from "node:child_process";
import path from "node:path";
import { Command } from "commander";
import { measure, type Timings } from "./measure.ts";
import { hasRust, ORACLE, runPeer, type OracleReport } from "./peers/native.ts";
import { formatTime, ratiosOf } from "./results.ts";
import { median, SIDES, type Workload } from "./side.ts";
import { describeBound, describeSpread, inTurn } from "./spread.ts";
import { goCounterScenario } from "./workloads/counters.ts";
import { COUNTERS, KERNELS, TRANSFERS } from "./workloads/index.ts";
import { kernelScenario } from "./workloads/kernels.ts";
import { transferScenario } from "./workloads/token.ts";

const ENGINES = ["auto", "jit", "interpreter"] as const;
const SHOWN_COUNTS = [1, 100, 10_000, 100_000];
/** Twenty for each power of ten, so that they also show where two curves cross. */
const COUNTS = [...new Set(Array.from({ length: 101 }, (_, step) => Math.round(10 ** (step / 20))))];
const CURVE_PROCESS = path.join(import.meta.dirname, "curve-process.js");

/** For each engine, the milliseconds up to each of the `COUNTS` that it reached. */
type Curves = Record<(typeof ENGINES)[number], number[]>;

const WORK: Record<string, { workload: Workload; scenario: () => string | undefined }> = {
  token: { workload: TRANSFERS[0], scenario: () => transferScenario(10) },
  kernel: { workload: KERNELS[0], scenario: () => kernelScenario(KERNELS[0].name) },
  go: { workload: COUNTERS[2], scenario: goCounterScenario },
};

const given = new Command("npm run bench:tiers --")
  .option("--quick", "three rounds of at most 2.5 s a process, in place of five of a minute")
  .option("--rounds <count>", "fresh processes for each engine", Number)
  .option("--seconds <count>", "a process stops after this long", Number)
  .option("--only <names...>", `any of ${Object.keys(WORK).join(", ")}`, Object.keys(WORK))
  .parse()
  .opts<{ quick?: boolean; rounds?: number; seconds?: number; only: string[] }>();
const { rounds = given.quick ? 3 : 5, seconds = given.quick ? 2.5 : 60 } = given;

function runCurves(scenario: string, round: number): Curves {
  const curves = inTurn(ENGINES, round).map((engine) => {
    // The interpreter has lost long before the others stop.
    const words = [
      CURVE_PROCESS,
      scenario,
      engine,
      String(engine === "interpreter" ? seconds / 2 : seconds),
      COUNTS.join(),
    ];
    return [engine, JSON.parse(execFileSync(process.execPath, words, { encoding: "utf8" }))];
  });
  return Object.fromEntries(curves);
}

function describeCount(runs: readonly Curves[], count: number): string {
  const at = COUNTS.indexOf(count);
  const cells = ENGINES.map((engine) => {
    const times = runs.flatMap((curves) => curves[engine][at] ?? []);
    return (times.length === runs.length ? formatTime(1000 * median(times)) : "-").padStart(12);
  });
  // An engine that was stopped would have taken longer than it was given.
  const ratios = runs.map(
    ({ auto, jit, interpreter }) => auto[at] / Math.min(jit[at] ?? NaN, interpreter[at] ?? Infinity),
  );
  const verdict = ratios.some(Number.isNaN) ? "not reached" : describeBound(ratios, 1.2);
  return `  ${count.toLocaleString("en").padStart(8)}${cells.join("")}   ${verdict}`;
}

/** Our side includes its init and mint, and the simulator's only its transfers, at their warm time. */
function describeCrossing(runs: readonly Curves[], scenario: string): string {
  if (!hasRust) return "missing: it needs Rust";
  const crossings = runs.map(({ auto }) => {
    const each = runPeer<OracleReport>(ORACLE, ["--bench", "5000", "--only", "chain", scenario]).chain?.medianUs ?? NaN;
    return COUNTS[auto.findIndex((milliseconds, at) => 1000 * milliseconds <= each * COUNTS[at])] ?? Infinity;
  });
  return `after ${describeSpread(crossings, (calls) => (calls === Infinity ? "more" : calls.toFixed(0)))} transfers`;
}

async function describeWarm(workload: Workload): Promise<string> {
  const runs: Timings[] = [];
  const options = { sides: [SIDES.ours, SIDES.jit] };
  for (let pair = 0; pair < (given.quick ? 1 : rounds); pair++) runs.push(...(await measure(workload, options, 21)));
  const ratios = ratiosOf(runs, SIDES.jit).map((ratio) => 1 / ratio);
  return describeBound(ratios, 1.05);
}

console.log(
  `The time from after the deploy, as the median of ${rounds} fresh processes. Each stops after ${seconds} s.`,
);
for (const name of given.only) {
  const { workload, scenario: makeScenario } = WORK[name];
  const scenario = makeScenario();
  console.log(`\n${workload.title}${scenario ? "" : " is missing: it needs Go"}`);
  if (!scenario) continue;
  const runs = Array.from({ length: rounds }, (_, round) => runCurves(scenario, round));
  console.log(`     Calls${ENGINES.map((engine) => engine.padStart(12)).join("")}   auto over the better`);
  for (const count of SHOWN_COUNTS) console.log(describeCount(runs, count));
  console.log(`  Warm, auto over jit: ${await describeWarm(workload)}`);
  if (name === "token") console.log(`  Ahead of Concordium's simulator: ${describeCrossing(runs, scenario)}`);
}
