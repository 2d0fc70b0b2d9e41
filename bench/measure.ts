// One fresh process of the benchmark: times the sides of one workload in turn, and prints each one's median as JSON.
import { median, type Answer, type Workload } from "./side.ts";
import { WORKLOADS } from "./workloads/index.ts";

/** Microseconds by side, or null for a side that is missing. */
export type Timings = Record<string, number | null>;

const ROUNDS = 3;

const [name, options] = process.argv.slice(2);
const sides = await (WORKLOADS.find((workload) => workload.name === name) as Workload).sides(JSON.parse(options));
const samples = sides.map((): number[] => []);
const agreed: Record<string, string> = {};

function checkAnswer(side: string, answer: Answer): void {
  for (const [field, value] of Object.entries(answer)) {
    if (value === undefined || (agreed[field] ??= value) === value) continue;
    throw new Error(`${name}: ${side} gives ${value} for ${field}, and another side ${agreed[field]}`);
  }
}

for (let round = 0; round < ROUNDS; round++) {
  sides.forEach((side, index) => {
    const sample = side.sample();
    if (!sample) return;
    checkAnswer(side.name, sample.answer);
    samples[index].push(sample.microseconds);
  });
}
const medians = sides.map((side, index) => [side.name, samples[index].length > 0 ? median(samples[index]) : null]);
console.log(JSON.stringify(Object.fromEntries(medians)));
