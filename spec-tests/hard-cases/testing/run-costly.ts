// Runs the costly contracts on the default engine, and prints what came of them as JSON.
import { createChain } from "../../../src/index.ts";
import { COSTLY } from "./costly.ts";

let compiledCharacters = 0;
globalThis.Function = new Proxy(Function, {
  construct(target, parts) {
    compiledCharacters += parts.at(-1).length;
    return new target(...parts);
  },
});

const report = {};
for (const [title, { module }] of Object.entries(COSTLY)) {
  const chain = createChain({ chain: "concordium", protocol: 7, accounts: { alice: { balance: 10n ** 12n } } });
  chain.deploy(await module(), { as: "code" });
  chain.init("code", { as: "contract" });
  compiledCharacters = 0;
  const { outcome, gas } = chain.call("contract", "go");
  report[title] = { outcome, gas: Number(gas), compiledCharacters };
}
console.log(JSON.stringify(report));
