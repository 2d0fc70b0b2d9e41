import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { Command, Option } from "commander";
import { drawChart } from "./chart.ts";
import { measure, type Timings } from "./measure.ts";
import { describeWorkload, type Results } from "./results.ts";
import { SIDES } from "./side.ts";
import { describeTargets } from "./targets.ts";
import { KERNELS, TRANSFERS, WORKLOADS } from "./workloads/index.ts";

const names = WORKLOADS.map(({ name }) => name);
const { quick, chart, coremark, otherNode, ...given } = new Command("npm run bench --")
  .option("--quick", "only the token and the kernels, against the peers that the README names, in one process each")
  .option("--processes <count>", "fresh processes for each side (default: 3)", Number)
  .option("--rounds <count>", "turns that the sides take in each process", Number, 7)
  .addOption(new Option("--only <names...>", "the workloads to run (default: all)").choices(names))
  .option("--coremark <file>", "a build of CoreMark that imports env.clock_ms and exports run")
  .option("--other-node <program>", "another Node, on which Tollway is timed as well")
  .option("--chart <file>", "where a run of all workloads draws its chart", "docs/benchmark.svg")
  .parse()
  .opts<{
    quick?: boolean;
    processes?: number;
    rounds: number;
    only?: string[];
    coremark?: string;
    otherNode?: string;
    chart: string;
  }>();
const headlines = [...TRANSFERS, ...KERNELS].map(({ name }) => name);
const { rounds, processes = quick ? 1 : 3, only = quick ? headlines : names } = given;
const sides = quick
  ? [SIDES.ours, SIDES.simulator, SIDES.engine, SIDES.wasmi, SIDES.v8Metered, SIDES.v8New]
  : undefined;

console.log(`Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0].model}.`);
console.log(`Each row: the time, and the multiple of Tollway's in the same round, as medians with their ranges.\n`);
const results: Results = new Map();
for (const workload of WORKLOADS.filter(({ name }) => only.includes(name))) {
  const runs: Timings[] = [];
  for (let done = 0; done < processes; done++)
    runs.push(...(await measure(workload, { coremark, otherNode, sides }, rounds)));
  results.set(workload, runs);
  console.log(describeWorkload(workload, runs));
}
console.log(describeTargets(results));
if (!quick && results.size === WORKLOADS.length) writeFileSync(chart, drawChart(results));
