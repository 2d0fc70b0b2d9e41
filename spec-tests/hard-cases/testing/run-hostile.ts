// Runs the hostile cases on one engine, cold and then warm, and prints what came of them as JSON.
import { createRuntime } from "../../../src/index.ts";
import { HOSTILE } from "./hostile.ts";

const WARM_UP_ROUNDS = 2;
const runtime = createRuntime({ engine: process.argv[2] });
const report = {};
for (const [title, { module, calls }] of Object.entries(HOSTILE)) {
  const loaded = runtime.load(await module());
  const round = () => calls.map(([argument]) => loaded.call("run", [argument]));
  const cold = round();
  for (let left = WARM_UP_ROUNDS; left > 0; left--) round();
  report[title] = { cold, warm: round() };
}
console.log(JSON.stringify(report));
