// Plays a scenario in a fresh process, repeats its last step, and prints the milliseconds spent up to each count of calls.
import type { EngineName } from "../src/engines/index.ts";
import { openChain, prepare } from "../src/scenario/index.ts";
import { scenarioIn } from "./scenarios.ts";
import { succeeded } from "./workloads/transaction-sides.ts";

const [file, engine, seconds, counts] = process.argv.slice(2);
const scenario = await scenarioIn(file);
const chain = openChain(scenario, { engine: engine as EngineName });
const [deploy, ...steps] = scenario.steps;
succeeded(chain.execute(prepare(chain, deploy)));

const start = performance.now();
for (const step of steps.slice(0, -1)) succeeded(chain.execute(prepare(chain, step)));
const transaction = prepare(chain, steps[steps.length - 1]);
const times: number[] = [];
let calls = 0;
for (const count of counts.split(",").map(Number)) {
  for (; calls < count && (calls === 0 || performance.now() - start < 1000 * Number(seconds)); calls++) {
    succeeded(chain.execute(transaction));
  }
  if (calls === count) times.push(performance.now() - start);
}
console.log(JSON.stringify(times));
