// Prints the receipts of a short life of a module, and how often a translation's code was asked for.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { createChain, useTranslation } from "../../../../index.ts";

const [moduleFile, translationFile] = process.argv.slice(2);
const chain = createChain({ chain: "concordium", accounts: { alice: { balance: 10n ** 12n } } });
chain.deploy(readFileSync(moduleFile), { as: "code" });
const used = new Set();
if (translationFile) {
  const { default: translation } = await import(pathToFileURL(translationFile).href);
  const get = (functions, name) => (used.add(name.replace(/\d+/, "")), functions[name]);
  useTranslation({ ...translation, functions: new Proxy(translation.functions, { get }) }, chain);
}
const receipts = [
  chain.init("code", { as: "c" }),
  ...[3, 1000, 2000].map((amount) => chain.call("c", "dive", { amount })),
  chain.call("c", "dive", { amount: 1000, gasLimit: 5000 }),
];
console.log(JSON.stringify({ receipts: receipts.map(({ fee: _fee, ...rest }) => rest), used: [...used] }));
