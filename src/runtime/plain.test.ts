import { describe, expect, test } from "vitest";
import { memoryAdapter } from "../state/testing/memory-adapter.ts";
import { createRuntime, InputError, STANDARD_SCHEDULE } from "../index.ts";
import { assemble } from "../files/index.ts";

const wat = (fields) => assemble(`(module ${fields})`);
const ONE = Uint8Array.of(1);
/** Calls its import, and then traps if its argument is not 0. */
const CALLER = await wat(`(import "env" "act" (func $act)) (memory 1)
  (func (export "run") (param i32) (call $act) (if (local.get 0) (then unreachable)))`);
const COUNTER = await wat(`(memory 1) (global $n (mut i32) (i32.const 0))
  (func $start (global.set $n (i32.const 10))) (start $start)
  (func (export "next") (result i32 i32)
    (global.set $n (i32.add (global.get $n) (i32.const 1)))
    (i32.store (i32.const 0) (i32.add (i32.load (i32.const 0)) (i32.const 1)))
    (global.get $n) (i32.load (i32.const 0)))`);

describe.each(["jit", "interpreter", "both"])("%s", (engine) => {
  function acting(call, options = {}) {
    const runtime = createRuntime({ engine, imports: { env: { act: { type: "->", gas: 100, call } } }, ...options });
    return { runtime, module: runtime.load(CALLER) };
  }

  test("values of every type cross both ways", async () => {
    const types = "i32 i64 f32 f64 externref funcref";
    const imports = { env: { echo: { type: `${types} -> ${types}`, gas: 0, call: (_caller, ...values) => values } } };
    const code = await wat(`(import "env" "echo" (func $echo (param ${types}) (result ${types})))
      (func (export "run") (param ${types}) (result ${types})
        (call $echo ${[0, 1, 2, 3, 4, 5].map((index) => `(local.get ${index})`).join(" ")}))`);
    const thing = {};
    const module = createRuntime({ engine, imports }).load(code);
    const { results } = module.call("run", [2 ** 32 - 1, 2n ** 63n, 0.1, -0, thing, null]);
    expect(results).toEqual([-1, -(2n ** 63n), Math.fround(0.1), -0, thing, null]);
    expect(results[4]).toBe(thing);
  });

  test("each call has a fresh instance and pays for its start, and a lasting instance remembers", () => {
    const module = createRuntime({ engine }).load(COUNTER);
    const fresh = [module.call("next"), module.call("next")];
    expect(fresh.map(({ results }) => results)).toEqual([
      [11, 1],
      [11, 1],
    ]);
    const { instance, gas } = module.instantiate();
    expect(gas).toBe(2);
    expect(instance.call("next").gas).toBe(fresh[0].gas - 2);
    expect(instance.call("next").results).toEqual([12, 2]);
    expect(module.instantiate({ gasLimit: 1 })).not.toHaveProperty("instance");
  });

  test("lasting instances share memories, tables, globals and functions", async () => {
    const runtime = createRuntime({ engine });
    const env = {
      memory: runtime.createMemory({ minimum: 1 }),
      table: runtime.createTable("funcref", { minimum: 1 }),
      total: runtime.createGlobal("i64", 5n, { mutable: true }),
    };
    const shared = `(import "env" "memory" (memory 1)) (import "env" "table" (table 1 funcref))
      (import "env" "total" (global $total (mut i64)))`;
    const library = await wat(`${shared} (func (export "bump")
      (drop (memory.grow (i32.const 3))) (global.set $total (i64.add (global.get $total) (i64.load (i32.const 0)))))`);
    const user = await wat(`(import "lib" "bump" (func $bump)) ${shared} (func (export "run") (result i32)
      (call $bump) (call_indirect (i32.const 0)) (i32.store8 (i32.const 400000) (i32.const 9)) (memory.size))`);
    const lib = runtime.load(library).instantiate({ imports: { env } }).instance.exports;
    const { instance } = runtime.load(user).instantiate({ imports: { env, lib } });
    env.memory.write(0, Uint8Array.of(10));
    env.table.set(0, lib.bump);
    expect(instance.call("run").results).toEqual([7]);
    expect([env.total.value, env.memory.read(400_000, 1)[0], env.table.get(0)]).toEqual([25n, 9, lib.bump]);
  });

  test("an import that is exported again keeps the memory of the instance that imported it", async () => {
    const runtime = createRuntime({ engine });
    const first = { type: "-> i32", gas: 0, call: ({ memory }) => memory.read(0, 1)[0] };
    const library = await wat(`(import "env" "first" (func $first (result i32))) (export "first" (func $first))
      (memory 1) (data (i32.const 0) "\\01")`);
    const user = await wat(`(import "lib" "first" (func $first (result i32))) (memory 1) (data (i32.const 0) "\\02")
      (func (export "run") (result i32) (call $first))`);
    const lib = runtime.load(library).instantiate({ imports: { env: { first } } }).instance.exports;
    expect(runtime.load(user).instantiate({ imports: { lib } }).instance.call("run").results).toEqual([1]);
  });

  test("a function that an instance left in a table before its segments trapped can be called", async () => {
    const runtime = createRuntime({ engine });
    const imports = { env: { table: runtime.createTable("funcref", { minimum: 1 }) } };
    const table = `(import "env" "table" (table 1 funcref))`;
    const broken = await wat(
      `${table} (func (result i32) (i32.const 7)) (elem (i32.const 0) 0) (elem (i32.const 5) 0)`,
    );
    expect(runtime.load(broken).instantiate({ imports }).outcome).toBe("trapped");
    const user = await wat(`${table} (func (export "run") (result i32) (call_indirect (result i32) (i32.const 0)))`);
    expect(runtime.load(user).instantiate({ imports }).instance.call("run").results).toEqual([7]);
  });

  test("an import costs its price and its charges, and does not run unless its price is paid", () => {
    let calls = 0;
    const { module } = acting(({ charge }) => charge(++calls && 50));
    expect(module.call("run", [0]).gas).toBe(12 + 1 + 3 + 100 + 50);
    expect(module.call("run", [0], { gasLimit: 115 }).outcome).toBe("out-of-gas");
    expect(calls).toBe(1);
  });

  test.each([
    [65536, 1],
    [-1, 1],
    [0, -1],
    [2 ** 32, 1],
    [0.5, 1],
  ])("reading at %s for %s traps", (address, length) => {
    const { module } = acting(({ memory }) => void memory.read(address, length));
    expect(module.call("run", [0]).message).toContain("out of bounds memory access");
  });

  test("storage keeps only what a successful call wrote", () => {
    const adapter = memoryAdapter();
    const { module } = acting(({ storage, context }) => storage("s").set(context, ONE), { adapter });
    module.call("run", [1], { context: "trapped" });
    module.call("run", [0], { context: "dry", dryRun: true });
    module.call("run", [0], { context: "kept" });
    const reopened = createRuntime({ adapter }).storage("s");
    expect(["trapped", "dry", "kept"].map((key) => reopened.get(key))).toEqual([undefined, undefined, ONE]);
  });

  test("a nested call spends its caller's gas, and is undone alone or with its caller", () => {
    const { runtime, module } = acting(({ storage, context: [key, innerTraps] }) => {
      storage("s").set(key, ONE);
      if (innerTraps !== undefined) module.call("run", [innerTraps], { context: [`${key} inner`] });
    });
    expect(module.call("run", [0], { context: ["a", 1] }).gas).toBe(2 * 116);
    module.call("run", [1], { context: ["b", 0] });
    expect(["a", "a inner", "b", "b inner"].filter((key) => runtime.storage("s").get(key))).toEqual(["a"]);
  });

  test("nesting without end stops at its limit", () => {
    const outcomes = [];
    const { module } = acting(() => void outcomes.push(module.call("run", [0]).outcome));
    module.call("run", [0]);
    expect(outcomes).toEqual(["refused", ...Array(31).fill("success")]);
  });

  test("an exception from an import or the adapter reaches the embedder, and changes nothing", () => {
    const adapter = memoryAdapter();
    const failure = new RangeError("broken");
    const call = ({ storage, context }) => {
      storage("s").set(context, ONE);
      if (context === "throws") throw failure;
    };
    const { runtime, module } = acting(call, { adapter });
    expect(() => module.call("run", [0], { context: "throws" })).toThrow(failure);
    adapter.failure = failure;
    expect(() => module.call("run", [0], { context: "unwritten" })).toThrow(failure);
    adapter.failure = undefined;
    module.call("run", [0], { context: "kept" });
    expect(["throws", "unwritten", "kept"].filter((key) => runtime.storage("s").get(key))).toEqual(["kept"]);
    expect(adapter.keys("storage-1/s")).toEqual(["kept"]);
  });

  test("a caller that is kept cannot touch a later call, and an import cannot be asynchronous", () => {
    let kept;
    acting(({ memory }) => void (kept = memory)).module.call("run", [0]);
    expect(() => kept.write(0, ONE)).toThrow("after its import has returned");
    expect(() => acting(async () => {}).module.call("run", [0])).toThrow("returned a promise");
  });
});

test("runtimes with different prices do not share a translation, and a later change to the prices does nothing", () => {
  const prices = { ...STANDARD_SCHEDULE.prices, "i32.add": 1001 };
  const dear = createRuntime({ schedule: { prices } });
  prices["i32.add"] = 5;
  expect(dear.load(COUNTER).call("next").gas - createRuntime().load(COUNTER).call("next").gas).toBe(2000);
});

test("a wrong export or import is refused, and wrong arguments are an error", () => {
  const module = createRuntime().load(CALLER);
  expect(module.call("rum")).toMatchObject({ outcome: "refused", message: expect.stringContaining(`mean "run"`) });
  expect(module.call("run", [0])).toMatchObject({ outcome: "refused", message: expect.stringContaining(`"act"`) });
  for (const args of [[], [1.5], [2 ** 32], ["1"], [1n], [{}], 1])
    expect(() => module.call("run", args)).toThrow(InputError);
});

test.each([
  [{ schedule: { prices: { nop: 1 } } }, "no price, as a whole number, for unreachable"],
  [{ schedule: { prices: { ...STANDARD_SCHEDULE.prices, "i32.ad": 1 } } }, `Did you mean "i32.add"`],
  [{ schedule: { entry: { base: 0, rate: { gas: 1, per: 0 } } } }, "entry.rate.per"],
  [{ limits: { callDepth: 16_384 } }, "from 1 to 16383"],
  [{ limits: { memoryPages: 32_768 } }, "from 0 to 32767"],
  [{ limits: { calldepth: 1 } }, `Did you mean "callDepth"`],
  [{ features: { trailingInstructions: true } }, "features has no"],
  [{ imports: { env: { f: () => {} } } }, "type, gas and call"],
  [{ imports: { env: { f: { type: "i33", gas: 0, call() {} } } } }, "i33"],
  [{ imports: { env: { f: { type: "->", call() {} } } } }, "the gas of import"],
])("unusable options %# are refused", (options, message) => {
  expect(() => createRuntime(options)).toThrow(message);
});
