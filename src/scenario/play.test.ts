import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { encodeUtf8 } from "../common/bytes.ts";
import { filesBeside } from "../files/local/index.ts";
import { BUILT_IN_CHAINS } from "../host/index.ts";
import { openChain, play, readScenario } from "./index.ts";

const beside = filesBeside(fileURLToPath(import.meta.url));
const readFile = (path) => (path === "empty.wasm" ? new Uint8Array() : beside(path));
const SET_UP = `{"deploy": "testing/fuse.wat", "as": "code"}, {"init": "code", "as": "fuse"}`;
const scenarioText = (steps) => `{"chain": "ontology", "accounts": {"alice": {}}, "steps": [${SET_UP},\n${steps}]}`;

async function start(text) {
  const scenario = await readScenario("s.json", encodeUtf8(text), readFile, BUILT_IN_CHAINS);
  const chain = openChain(scenario);
  return { chain, steps: play(scenario, chain) };
}
const receiptsOf = async (text) => Array.from((await start(text)).steps, ({ json }) => json);

test("comments, trailing commas, capitals, backslashes and 0x change no receipt", async () => {
  const plain = await receiptsOf(scenarioText(`{"call": "fuse", "argsHex": "0aff"}`));
  expect(plain[2]).toMatchObject({
    step: 2,
    outcome: "success",
    returnHex: "0aff",
    balances: { alice: "0", fuse: "0" },
  });
  const dressed = scenarioText(`// why\r\n{"call": "fuse", /* what */ "argsHex": "0x0AFF", "sender": null,},`)
    .replace(`"chain": "ontology"`, `"$schema": "x", "chain": "Ontology"`)
    .replace("testing/", ".\\\\testing\\\\");
  expect(await receiptsOf(dressed)).toEqual(plain);
});

test("a name is found however its accents are composed", async () => {
  const text = scenarioText(`{"call": "fuse\u0301", "sender": "Zo\u00eb"}`)
    .replace(`"alice"`, `"Zoe\u0308"`)
    .replace(`"as": "fuse"`, `"as": "fus\u00e9"`);
  expect((await receiptsOf(text))[2].outcome).toBe("success");
});

test("repeat gives the last receipt, and stops at the first failure", async () => {
  const receipts = await receiptsOf(
    scenarioText(`{"call": "fuse", "repeat": 2}, {"call": "fuse", "repeat": "1000000000000"}`),
  );
  expect(receipts.slice(2)).toMatchObject([
    { outcome: "success", storage: { "00": "02" } },
    { outcome: "trapped", storage: { "00": "03" } },
  ]);
});

test("a step runs only when it is asked for", async () => {
  const { chain, steps } = await start(scenarioText(`{"wait": 5, "repeat": 3}`));
  steps.next();
  steps.next();
  expect(chain.block.time).toBe(0);
  steps.next();
  expect(chain.block.time).toBe(15);
});

test("a name whose step failed gives a refusal", async () => {
  const steps = `{"deploy": "empty.wasm", "as": "bad"}, {"init": "bad", "as": "none"}, {"view": "none"}`;
  const receipts = await receiptsOf(scenarioText(steps));
  expect(receipts.slice(2).map(({ outcome }) => outcome)).toEqual(["refused", "refused", "refused"]);
});

test("the default sender is the first account written, and its balance is not rounded", async () => {
  const { chain } = await start(
    `{"chain": "ontology", "accounts": {"z": {"balance": 9007199254740993}, "1": {}}, "steps": []}`,
  );
  expect(chain.world.names.first("account")).toBe(chain.addressOf("z"));
  expect(chain.balanceOf("z")).toBe(9007199254740993n);
});

test.each([
  [`{"call": "fuze"}`, `column 2: step 2: no earlier step names an instance "fuze". Did you mean "fuse"?`],
  [`{"call": "fuse", "sender": "alise"}`, `column 18: step 2: there is no account "alise". Did you mean "alice"?`],
  [
    `{"call": "fuse", "argHex": ""}`,
    `column 18: step 2: "argHex" is not a field of a "call" step. Did you mean "argsHex"?`,
  ],
  [`{"cal": "fuse"}`, `column 2: step 2: "cal" is not a kind of step. Did you mean "call"?`],
  [`{"call": "fuse", "view": "fuse"}`, "column 18: step 2: it has both"],
  [`{"call": "fuse", "call": "fuse"}`, `column 18: "call" is given twice`],
  [`{"call": "fuse", "argsHex": 10}`, "column 18: step 2: argsHex must be hex, in quotes"],
  [`{"call": "fuse", "argsHex": "abc"}`, "column 18: step 2: argsHex: hex needs an even number"],
  [`{"call": "fuse", "amount": "1,000"}`, "column 18: step 2: amount must be a whole number"],
  [`{"call": "fuse", "repeat": 0}`, "column 18: step 2: repeat must be 1 or more"],
  [`{"deploy": "a\\token.wasm"}`, "column 2: step 2: the path"],
  [`{"deploy": "none.wasm"}`, "column 2: step 2: cannot read"],
  [`7`, "column 1: step 2: a step must be an object"],
])("%s is refused before anything runs", async (step, message) => {
  await expect(start(scenarioText(step)).then(({ steps }) => steps.next())).rejects.toThrow(
    `s.json: line 2, ${message}`,
  );
});

test.each([
  ["", "line 1, column 1: "],
  [`{"time": NaN}`, `column 10: invalid symbol at "NaN"`],
  ["[]", "a scenario must be an object"],
  [`{"Chain": "govm"}`, `Did you mean "chain"?`],
  [`{"chain": "govn", "steps": []}`, `Did you mean "govm"?`],
  [`{"chain": "govm"}`, `no "steps"`],
  [`{"chain": "govm", "steps": [], "accounts": {"a": {"address": "?"}}}`, "column 45: account"],
])("the file %s is unusable", async (text, message) => {
  await expect(start(text)).rejects.toThrow(message);
});

test("args that do not fit stop the play at their step", async () => {
  const steps = `{"call": "fuse", "entry": "x", "args": [{"type": "int", "value": "many"}]}`;
  await expect(receiptsOf(scenarioText(steps))).rejects.toThrow(/line 2, column 1: step 2: .*\[0\]/);
});
