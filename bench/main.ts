import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { Command, Option } from "commander";
import { drawChart } from "./chart.ts";
import { measure, type Timings } from "./measure.ts";
import { describeWorkload, type Results } from "./results.ts";
import { describeTargets } from "./targets.ts";
import { WORKLOADS } from "./workloads/index.ts";

const names = WORKLOADS.map(({ name }) => name);
const { processes, only, coremark, otherNode, chart } = new Command("npm run bench --")
  .option("--processes <count>", "fresh processes for each side", Number, 5)
  .addOption(new Option("--only <names...>", "the workloads to run").choices(names).default(names, "all"))
  .option("--coremark <file>", "a build of CoreMark that imports env.clock_ms and exports run")
  .option("--other-node <program>", "another Node, on which Tollway is timed as well")
  .option("--chart <file>", "where a run of all workloads draws its chart", "docs/benchmark.svg")
  .parse()
  .opts<{ processes: number; only: string[]; coremark?: string; otherNode?: string; chart: string }>();

console.log(`Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0].model}.`);
console.log(
  `Each row: the median of ${processes} fresh processes, their range, and the time as a multiple of Tollway's.\n`,
);
const results: Results = new Map();
for (const workload of WORKLOADS.filter(({ name }) => only.includes(name))) {
  const runs: Timings[] = [];
  while (runs.length < processes) runs.push(await measure(workload, { coremark, otherNode }));
  results.set(workload, runs);
  console.log(describeWorkload(workload, runs));
}
console.log(describeTargets(results));
if (results.size === WORKLOADS.length) writeFileSync(chart, drawChart(results));
