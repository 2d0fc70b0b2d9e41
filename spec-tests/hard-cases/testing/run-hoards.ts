// Runs hoards with a trace, and prints a line of JSON for each.
// Usage: run-hoards.ts [what to divide the chain's default limit by] [titles, by default all]
import { moduleOf, SUBJECTS } from "../../../fuzz/cost/subjects.ts";
import { HOARDS } from "./hoards.ts";

const [divisor = "1", ...titles] = process.argv.slice(2);

for (const title of titles.length > 0 ? titles : Object.keys(HOARDS)) {
  const { subject, shape } = HOARDS[title];
  const defaultGas = subject.startsWith("concordium") ? 3e9 : 1e9;
  const gasLimit = divisor === "1" ? undefined : defaultGas / Number(divisor);
  const call = SUBJECTS[subject].open(await moduleOf(SUBJECTS[subject], shape), { trace: true, gasLimit });
  const start = performance.now();
  const { outcome, message } = call();
  const seconds = Math.round(performance.now() - start) / 1000;
  console.log(JSON.stringify({ title, outcome, message, seconds, heapMb: process.memoryUsage().heapUsed >> 20 }));
}
