import { expect, test } from "vitest";
import { runTranslated } from "../../codegen/index.ts";
import { DEFAULT_LIMITS, decodeModule, functionType, WASM_2 } from "../../decode/index.ts";
import { interpret } from "../../interpret/index.ts";
import { Exit, gas, Instance, Program, runTask, trap, Trap } from "../../machine/index.ts";
import { meterBySegment, STANDARD_SCHEDULE } from "../../meter/index.ts";
import { assemble } from "../../files/index.ts";
import { invoke } from "../invoke.ts";
import { checkingEngine, EngineDifference } from "./index.ts";

const RULES = {
  key: "checking test",
  owner: "the test",
  features: WASM_2,
  limits: DEFAULT_LIMITS,
  isolated: false,
  meter: (module) => meterBySegment(module, STANDARD_SCHEDULE),
};
const TYPE = functionType("i32 -> i32");
const CODE = await assemble(`(module (import "env" "host" (func $host (param i32) (result i32)))
  (memory 1) (table 1 funcref) (global $g (mut i64) (i64.const 0)) (data "x") (elem declare func $store)
  (func $store (export "store") (param i32) (result i32)
    (drop (memory.grow (i32.const 5))) (i32.store (i32.const 300000) (local.get 0)) (local.get 0))
  (func (export "run") (param i32) (result i32)
    (i32.store (i32.const 8) (local.get 0)) (global.set $g (i64.const -1)) (table.set (i32.const 0) (ref.func $store))
    (i32.add (call $host (local.get 0)) (i32.load (i32.const 16)))))`);
const both = checkingEngine(runTranslated, interpret);

const PROGRAM = new Program(decodeModule(CODE, RULES), RULES, "");

function run(engine, host = { call: () => 1 }, gasLimit = 1e6) {
  const instance = new Instance(PROGRAM, () => ({ type: TYPE, ...host }));
  return { instance, ending: runTask(invoke(engine, instance.exported("run"), [5], gasLimit)) };
}

test("a host function runs once, on the real instance, and both engines see what it did", () => {
  const seen = [];
  const call = (caller, value) => {
    seen.push([
      caller.memory.read(8, 1)[0],
      caller.globals[0].low,
      caller.tables[0].get(0) === caller.exported("store"),
    ]);
    caller.memory.write(16, Uint8Array.of(100));
    gas.charge(50);
    return value * 2;
  };
  const { ending } = run(both, { call });
  expect(seen).toEqual([[5, -1, true]]);
  expect(ending).toMatchObject({ results: [110], gasLeft: run(interpret, { call }).ending.gasLeft });
});

test("a host function may run the instance again, and grow it", () => {
  function* task(caller) {
    return (yield* invoke(both, caller.exported("store"), [9], 1e6)).results[0];
  }
  const { instance, ending } = run(both, { task });
  expect(ending.results).toEqual([9]);
  expect(instance.memory.read(300_000, 1)[0]).toBe(9);
});

test("a run ends as it does on one engine, at every limit and however the host ends it", () => {
  const exit = () => {
    throw new Exit("bye");
  };
  for (const call of [() => 1, () => trap("no"), exit, () => gas.charge(20)]) {
    for (let limit = 0; limit < 70; limit++) {
      expect(run(both, { call }, limit).ending).toEqual(run(interpret, { call }, limit).ending);
    }
  }
});

test("an exception from the host comes out as it is", () => {
  const failure = new RangeError("from the host");
  const call = () => {
    throw failure;
  };
  expect(() => run(both, { call })).toThrow(failure);
  expect(run(both).ending.results).toEqual([1]);
});

const before = (fault) => (callee, words) => runTranslated(callee, fault(callee.instance, words) ?? words);
const after = (fault) =>
  function* (callee, words) {
    const results = yield* runTranslated(callee, words);
    return fault(callee.instance, results) ?? results;
  };
const falseTrap = () => {
  throw new Trap("overflow");
};

test.each([
  [before(() => [6]), `"env.host" with [6], and the interpreter a call of "env.host" with [5]`],
  [before(() => gas.charge(1)), /the gas left.*after 0 host calls/],
  [before(({ memory }) => memory.fill(5000, 7, 1)), /address 5000: the translator has 7.*after 0 host calls/],
  [after(() => [2]), "a return of [2], and the interpreter a return of [1]"],
  [after(() => gas.charge(1)), /the gas left.*after 1 host calls/],
  [after(falseTrap), `the trap "integer overflow"`],
  [after(({ memory }) => void (memory.bytes[60_001] = 3)), "the byte at address 60001"],
  [after(({ memory }) => memory.grow(1)), "the pages of memory"],
  [after(({ globals }) => void (globals[0].high = 0)), "global 0: the translator has [-1, 0]"],
  [after(({ tables }) => tables[0].set(0, null)), "element 0 of table 0"],
  [after(({ tables }) => tables[0].grow(1, null)), "the size of table 0"],
  [after(({ droppedData }) => void droppedData.add(0)), "the dropped segments"],
])("planted difference %# is described", (faulty, description) => {
  const attempt = () => run(checkingEngine(faulty, interpret));
  expect(attempt).toThrow(EngineDifference);
  expect(attempt).toThrow(description);
});

test("the host is not called once the engines differ", () => {
  let calls = 0;
  expect(() =>
    run(
      checkingEngine(
        before(() => [6]),
        interpret,
      ),
      { call: () => ++calls },
    ),
  ).toThrow(EngineDifference);
  expect(calls).toBe(0);
});
