import { readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../cli/testing/tollway.ts";
import { CHAINS } from "../../../host/index.ts";
import { deploy } from "../check/index.ts";
import { writeTypes } from "./index.ts";

const ROOT = path.join(import.meta.dirname, "../../../..");
const write = scratchFolder();
const example = (name) => new Uint8Array(readFileSync(path.join(ROOT, "examples", name)));

function generate(name, chainName, file, abi?) {
  const definition = CHAINS[chainName];
  const { chain, module } = deploy(definition, { definition, code: example(file), abi: abi && example(abi) });
  return {
    chain,
    module,
    file: write(`${name}.ts`, writeTypes(CHAINS[chainName], chain.host.contracts(module), name)),
  };
}

const token = generate("token", "concordium", "token/token.wasm.v1");
generate("counter", "waves", "waves-counter/counter.wasm", "waves-counter/counter.json");
generate("coin", "ontology", "ontology-token/token.wasm", "ontology-token/token.abi.json");
const ODD = ['"; throw 1; //', "*/\n`${x}`", "__proto__"].map((name) => ({ name, entrypoints: [{ name }] }));
write("odd.ts", writeTypes(CHAINS.govm, [...ODD, { name: "1", entrypoints: [] }, { name: "1!", entrypoints: [] }], ""));

const START = `import { createChain } from "tollway";
import { TokenContract } from "./token.ts"; import { CounterContract } from "./counter.ts";
import { CoinContract } from "./coin.ts"; import "./odd.ts";
const chain = createChain({ chain: "concordium" });
declare const token: TokenContract, counter: CounterContract, coin: CoinContract;`.split("\n");

const RIGHT = [
  `TokenContract.init(chain, "code", { args: { url: "u", hash: { None: [] } }, energyLimit: 5000 });`,
  `token.call("mint", { args: [{ owner: { Account: ["bob"] }, amount: 5n }], sender: "alice" });`,
  `const supply = token.view("totalSupply"); if (supply.outcome === "success") BigInt(supply.return);`,
  `const event = token.view("totalSupply").events[0].value; if (event && "Mint" in event) BigInt(event.Mint.amount);`,
  `counter.call("increment_1", { args: [{ type: "string", value: "3" }] });`,
  `coin.view("balanceOf", { args: ["alice"] });`,
];
const WRONG = [
  `token.call("mnit");`,
  `token.call("mint");`,
  `token.call("mint", { args: [{ owner: { Account: ["bob"] }, amount: true }] });`,
  `token.call("mint", { args: [{ ownr: { Account: ["bob"] }, amount: 5 }] });`,
  `token.view("totalSupply", { args: 1 });`,
  `TokenContract.init(chain, "code", { args: { url: "u" } });`,
  `BigInt(token.view("totalSupply").return);`,
  `counter.call("increment_1", { args: [{ type: "integer", value: 3 }] });`,
  `coin.view("balanceOf", { args: [] });`,
];

test("tsc takes right calls, and refuses each wrong one", () => {
  const program = ts.createProgram([write("use.ts", [...START, ...RIGHT, ...WRONG].join("\n"))], {
    strict: true,
    noEmit: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Preserve,
    allowImportingTsExtensions: true,
    paths: { tollway: [path.join(ROOT, "src/index.ts")] },
  });
  const ours = program.getSourceFiles().filter(({ fileName }) => path.dirname(fileName) === path.dirname(token.file));
  const lines = ours
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
    .map(({ file, start }) => file.text.split("\n")[file.getLineAndCharacterOfPosition(start).line]);
  expect([ours.length, ...new Set(lines)]).toEqual([5, ...WRONG]);
});

test("a generated class makes an instance and calls it", async () => {
  const { TokenContract } = await import(token.file);
  const contract = TokenContract.init(token.chain, token.module, { args: { url: "u", hash: { None: [] } } });
  contract.call("mint", { args: [{ owner: { Account: ["author"] }, amount: 5 }] });
  expect(contract.view("totalSupply").return).toBe("5");
  expect(() => TokenContract.init(token.chain, token.module, {})).toThrow();
});
