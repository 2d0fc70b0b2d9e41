import { describe, expect, test } from "vitest";
import { assemble } from "../../../files/index.ts";
import { filesBeside, readLocalFile } from "../../../files/local/index.ts";
import { BUILT_IN_CHAINS, createChain } from "../../../host/index.ts";
import { openChain, play, readScenario } from "../../../scenario/index.ts";
import { keepName } from "../../demangle/index.ts";
import { CALLING, send } from "../trace/testing/contracts.ts";
import { compareGas, Profiler, readGasSnapshot, writeGasSnapshot } from "./index.ts";

const flatten = (flame) => [flame, ...flame.children.flatMap(flatten)];
const SCENARIOS = [
  "examples/token/scenario.json",
  "examples/piggy-bank/scenario.json",
  "examples/ontology-token/scenario.json",
  "examples/waves-shop/scenario.json",
  ...[
    "concordium/nested-calls",
    "concordium/energy-limit",
    "concordium/transfers-and-queries",
    "concordium/trap-mid-segment",
    "waves/fuel",
    "waves/nested",
    "ontology/nested",
    "ontology/traps",
    "govm/lifecycle",
    "govm/counter",
  ].map((name) => `spec-tests/vectors/${name}.json`),
];

test.each(SCENARIOS)("measuring %s changes no receipt, and the flame graph has all the gas", async (file) => {
  const scenario = await readScenario(file, readLocalFile(file), filesBeside(file), BUILT_IN_CHAINS);
  const receipts = (chain) => Array.from(play(scenario, chain), ({ json }) => json);
  const measured = openChain(scenario);
  const profiler = new Profiler().watch(measured);
  const plain = receipts(openChain(scenario));
  expect(receipts(measured)).toEqual(plain);
  const flame = profiler.read(keepName).flame;
  expect(scenario.steps.every(({ repeat }) => repeat === 1)).toBe(true);
  expect(flame.gas).toBe(plain.reduce((sum, { gas = 0 }) => sum + Number(gas), 0));
  expect(flame.children.every(({ kind }) => kind === "entrypoint")).toBe(true);
});

test("host charges have bars of their own, and a callee hangs below the import that called it", () => {
  const { chain, request } = CALLING.concordium();
  const profiler = new Profiler().watch(chain);
  const { trace } = send(chain, request);
  const invoke = flatten(profiler.read(keepName).flame).find(({ name }) => name === "invoke");
  const callee = trace.steps.find(({ kind }) => kind === "call");
  expect(invoke.children).toMatchObject([{ name: "receiver.accept", gas: callee.gas }]);
  // The node charges 500 for an interrupt and 1 for each byte of the parameter, and 100 for each page of memory.
  expect(invoke.gas - callee.gas).toBe(500 + 10 + callee.parameter.hex.length / 2);
  expect(invoke.children[0].children.find(({ kind }) => kind === "chain").gas).toBe(100);
});

async function measure(rounds) {
  const code = await assemble(`(module
    (func $step (export "step") (drop (i32.const 1)))
    (func (export "unused") (drop (i32.const 1)))
    (func (export "loop") (param $n i32)
      (if (i32.eqz (local.get $n)) (then (drop (i32.const 1)) (return)))
      (loop (call $step) (br_if 0 (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))))`);
  const chain = createChain({ chain: "ontology", accounts: { alice: {} } });
  chain.init(chain.deploy(code).module, { as: "c" });
  const profiler = new Profiler().watch(chain);
  for (const value of rounds) chain.call("c", "loop", { args: [{ type: "int", value }] });
  return profiler;
}

test("coverage counts calls and segments", async () => {
  const [{ functions }] = (await measure([3])).read(keepName).modules;
  expect(functions.map(({ name, calls }) => [name, calls])).toEqual([
    ["step", 3],
    ["unused", 0],
    ["loop", 1],
  ]);
  const runs = functions[2].segments.map((segment) => segment.runs);
  expect([runs[0], runs[1], Math.max(...runs)]).toEqual([1, 0, 3]);
});

describe("a gas snapshot", () => {
  const read = (text) => readGasSnapshot("gas.json", Buffer.from(text));

  test.each([
    [[10, 20], 0, []],
    [[10, 21], 0, ["dearer", "dearer"]],
    [[11, 20], 0, ["dearer"]],
    [[10, 21], 10, ["tolerated", "tolerated"]],
    [[20, 20, 20], 0, []],
    [[10, 19], 0, ["cheaper", "cheaper"]],
    [[], 0, ["missing"]],
  ])("of 10 and 20 rounds, against %j with %d%% to spare, gives %j", async (rounds, tolerance, verdicts) => {
    const before = read(writeGasSnapshot((await measure([10, 20])).tally));
    expect(compareGas(before, (await measure(rounds)).tally, tolerance).map(({ verdict }) => verdict)).toEqual(
      verdicts,
    );
  });

  test.each([
    ["{}", "gas.json: this is no gas snapshot"],
    ['{"format":"tollway-gas","version":2}', "of version 1"],
    ['{"format":"tollway-gas","version":1,"entrypoints":{"a":{"mostGas":"x"}}}', '"a" must have whole numbers'],
  ])("%s is refused", (text, message) => expect(() => read(text)).toThrow(message));
});
