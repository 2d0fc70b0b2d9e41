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

const START = `import { createChain, formatTrace, type Chain } from "tollway";
import { TokenContract } from "./token.ts"; import { CounterContract } from "./counter.ts";
import { CoinContract } from "./coin.ts"; import "./odd.ts";
const chain = createChain({ chain: "concordium" });
declare const token: TokenContract, counter: CounterContract, coin: CoinContract;`.split("\n");

const RIGHT = [
  `formatTrace(token.view("totalSupply"));`,
  `const loose = [{ owner: { Account: ["bob"] }, amount: "5" }]; token.call("mint", { args: loose });`,
  `const fixed = [{ owner: { Contract: [{ index: 3 }] }, amount: 5 }] as const; token.call("mint", { args: fixed });`,
  `const first = { url: "u", hash: { None: [] } }; TokenContract.init(chain, "code", { args: first });`,
  `const names = ["alice"]; coin.view("balanceOf", { args: names });`,
  `const typed = [{ type: "string", value: "3" }]; counter.call("increment_1", { args: typed });`,
  `token.call("mint", { argsHex: "0000" });`,
  `const no = token.call("mint", { args: [] }); if (no.outcome === "rejected" && no.return && "Unauthorized" in no.return) no.return.Unauthorized.length;`,
  `const any: Chain = chain; any.call("token", "mint", { energyLimit: 5 }); new TokenContract(any, "token");`,
  `const other: Chain = createChain({ chain: "waves" }); other.balanceOf({ index: 3, subindex: 0 });`,
  `TokenContract.init(chain, "code", { args: { url: "u", hash: { None: [] } }, energyLimit: 5000 });`,
  `token.call("mint", { args: [{ owner: { Account: ["bob"] }, amount: 5n }], sender: "alice" });`,
  `const supply = token.view("totalSupply"); if (supply.outcome === "success") BigInt(supply.return);`,
  `const event = token.view("totalSupply").events[0].value; if (event && "Mint" in event) BigInt(event.Mint.amount);`,
  `counter.call("increment_1", { args: [{ type: "string", value: "3" }] });`,
  `coin.view("balanceOf", { args: ["alice"] });`,
];
const WRONG = [
  `chain.call("token", "mint", { fuelLimit: 5 });`,
  `token.call("mint", { args: [{ owner: { Account: ["a", "b"] }, amount: 5 }] });`,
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

const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.Preserve,
  allowImportingTsExtensions: true,
  paths: { tollway: [path.join(ROOT, "src/index.ts")], "tollway/vitest": [path.join(ROOT, "src/vitest.ts")] },
};

test("the example of a permit has today's types, and compiles with no cast", () => {
  const { file } = generate("vouchers", "concordium", "permit/permit.wasm.v1");
  const [types, suite] = ["vouchers.ts", "permit.test.ts"].map((name) => path.join(ROOT, "examples/permit", name));
  expect(readFileSync(types, "utf8")).toBe(readFileSync(file, "utf8"));
  const program = ts.createProgram([suite], { ...OPTIONS, types: ["node"] });
  const problems = [types, suite].flatMap((name) => program.getSemanticDiagnostics(program.getSourceFile(name)));
  expect(problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))).toEqual([]);
});

test("tsc takes right calls, and refuses each wrong one", () => {
  const program = ts.createProgram([write("use.ts", [...START, ...RIGHT, ...WRONG].join("\n"))], OPTIONS);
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
