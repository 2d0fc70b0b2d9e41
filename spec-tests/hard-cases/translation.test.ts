// Kinds of fault that other translators have had. Those that need large modules are in hostile.test.ts.
import { describe, expect, test } from "vitest";
import { createRuntime } from "../../src/index.ts";
import { assemble } from "../../src/files/index.ts";

const GROWER = `(memory 1) (func $g (result i32) (drop (memory.grow (i32.const 1))) (i32.const 65536))`;

describe.each(["jit", "interpreter", "both"])("%s", (engine) => {
  const load = async (fields, imports) => createRuntime({ engine, imports }).load(await assemble(`(module ${fields})`));
  const evaluate = async (types, body, fields = "", imports = {}) => {
    const module = await load(`${fields} (func (export "run") (result ${types}) ${body})`, imports);
    const { outcome, results, message } = module.call("run");
    return outcome === "success" ? results : message;
  };

  test("a load and a store see the memory that their operand grew", async () => {
    expect(await evaluate("i32", `(i32.load (call $g))`, GROWER)).toEqual([0]);
    const storing = `(i32.store (call $g) (i32.const 7)) (i32.load (i32.const 65536))`;
    expect(await evaluate("i32", storing, GROWER)).toEqual([7]);
    const storingResult = `(i32.store (i32.const 70000) (call $g)) (i32.load (i32.const 70000))`;
    expect(await evaluate("i32", storingResult, GROWER)).toEqual([65536]);
  });

  test("a host function sees memory after growth, even where the buffer has moved", async () => {
    const call = ({ memory }, address) => memory.write(address, Uint8Array.of(memory.read(address, 1)[0] + 1));
    const imports = { env: { bump: { type: "i32 ->", gas: 0, call } } };
    const body = `(call $bump (i32.const 0)) (drop (memory.grow (i32.const 9)))
      (i32.store8 (i32.const 600000) (i32.const 4)) (call $bump (i32.const 600000))
      (i32.load8_u (i32.const 600000)) (i32.load8_u (i32.const 0))`;
    const fields = `(import "env" "bump" (func $bump (param i32))) (memory 1)`;
    expect(await evaluate("i32 i32", body, fields, imports)).toEqual([5, 1]);
  });

  test("select runs the arm that it does not pick, once", async () => {
    const fields = `(global $n (mut i32) (i32.const 0))
      (func $bump (result i32) (global.set $n (i32.add (global.get $n) (i32.const 1))) (i32.const 9))`;
    const body = `(select (call $bump) (i32.const 5) (i32.const 0)) (global.get $n)`;
    expect(await evaluate("i32 i32", body, fields)).toEqual([5, 1]);
  });

  test.each([
    [`(i32.div_u (i32.const 1) (i32.const 0))`, "divide by zero"],
    [`(i64.rem_s (i64.const 1) (i64.const 0))`, "divide by zero"],
    [`(i32.load (i32.const -1))`, "out of bounds"],
    [`(i32.trunc_f32_s (f32.const nan))`, "invalid conversion"],
    [`(select (i32.div_s (i32.const 1) (i32.const 0)) (i32.const 1) (i32.const 0))`, "divide by zero"],
  ])("a dropped %s still traps", async (expression, cause) => {
    expect(await evaluate("", `(drop ${expression})`, "(memory 1)")).toContain(cause);
  });

  test("a store's address outlives the load of its value", async () => {
    const body = `(local $a i32) (local.set $a (i32.const 8))
      (i64.store (local.get $a) (i64.const 0x2222222211111111))
      (i32.store (i32.add (local.get $a) (i32.const 100)) (i32.load (i32.add (local.get $a) (i32.const 4))))
      (i32.load (i32.const 108)) (i64.load (i32.const 8))`;
    expect(await evaluate("i32 i64", body, "(memory 1)")).toEqual([0x22222222, 0x2222222211111111n]);
  });

  test.each([
    [`(select (i64.const -1) (i64.const 0) (i32.const 1))`, -1n],
    [`(if (result i64) (i32.const 1) (then (i64.const -1)) (else (i64.const 0)))`, -1n],
    [`(block (result i64) (drop (i64.const 0)) (br 0 (i64.const -1)))`, -1n],
    [`(i64.add (local.get $x) (local.tee $x (i64.const -1)))`, 0x2fffffffen],
    [`(local.set $x (i64.add (local.get $x) (local.get $x))) (local.get $x)`, 0x5fffffffen],
    [`(local.set $x (i64.mul (local.get $x) (local.get $x))) (local.get $x)`, 1n - 0x600000000n],
    [`(local.set $x (i64.rotl (local.get $x) (i64.const 32))) (local.get $x)`, -0xfffffffen],
    [`(local.set $x (select (i64.const 0) (local.get $x) (i32.wrap_i64 (local.get $x)))) (local.get $x)`, 0n],
  ])("the halves of an i64 stay together in %s", async (body, expected) => {
    expect(await evaluate("i64", `(local $x i64) (local.set $x (i64.const 0x2ffffffff)) ${body}`)).toEqual([expected]);
  });

  test("two helpers in one expression keep their results apart", async () => {
    const reinterpreting = `(i64.sub (i64.reinterpret_f64 (f64.const 2)) (i64.reinterpret_f64 (f64.const 1)))
      (f32.sub (f32.reinterpret_i32 (i32.const 0x40400000)) (f32.reinterpret_i32 (i32.const 0x3f800000)))`;
    expect(await evaluate("i64 f32", reinterpreting)).toEqual([1n << 52n, 2]);
    const dividing = `(i64.sub (i64.div_u (i64.const 0x900000000) (i64.const 3)) (i64.mul (i64.const 0x80000000) (i64.const 2)))`;
    expect(await evaluate("i64", dividing)).toEqual([0x200000000n]);
  });

  test("an alignment hint is only a hint", async () => {
    const loads = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9].map((address) => `(i32.load8_u (i32.const ${address}))`);
    const body = `(i64.store align=8 (i32.const 1) (i64.const 0x0807060504030201)) ${loads.join(" ")}`;
    expect(await evaluate("i32 ".repeat(10), body, "(memory 1)")).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 0]);
  });

  test.each([
    `(drop (i32.load8_u (i32.const 65536)))`,
    `(drop (i32.load offset=8 (i32.const -4)))`,
    `(i64.store (i32.const 65532) (i64.const -1))`,
    `(i64.store offset=8 (i32.const -4) (i64.const -1))`,
  ])("%s traps and writes nothing", async (body) => {
    const { instance } = (await load(`(memory (export "memory") 1) (func (export "run") ${body})`)).instantiate();
    expect(instance.call("run").message).toContain("out of bounds memory access");
    expect(instance.exports.memory.read(0, 65536).some((byte) => byte !== 0)).toBe(false);
  });

  test.each([
    ["f32", "i32", 0x7fa00000],
    ["f64", "i64", 0x7ff4000000000001n],
  ])("the bits of a signalling %s NaN survive a local, a call and memory", async (float, integer, bits) => {
    const fields = `(memory 1) (func $same (param ${float}) (result ${float}) (local.get 0))`;
    const body = `(local $x ${float}) (local.set $x (${float}.reinterpret_${integer} (${integer}.const ${bits})))
      (${float}.store (i32.const 0) (call $same (local.get $x)))
      (${integer}.reinterpret_${float} (${float}.load (i32.const 0)))`;
    expect(await evaluate(integer, body, fields)).toEqual([bits]);
  });

  test("export names stay apart, and stay text", async () => {
    const names = ["a.b", "a_b", "", "__proto__", `");throw 1;//'`, "\ufeffa.b", "constructor"];
    const escaped = (name) => Buffer.from(name).toString("hex").replace(/../g, "\\$&");
    const functions = names.map(
      (name, index) => `(func (export "${escaped(name)}") (result i32) (i32.const ${index}))`,
    );
    const module = await load(functions.join(""));
    expect(names.flatMap((name) => module.call(name).results)).toEqual([0, 1, 2, 3, 4, 5, 6]);
    expect(Object.keys(module.instantiate().instance.exports)).toEqual(names);
  });

  test.each([-1n, -64n, -65n, -(2n ** 63n), 2n ** 63n - 1n, 2n ** 53n + 1n])("i64.const %s is read", async (value) => {
    expect(await evaluate("i64", `(i64.const ${value})`)).toEqual([value]);
  });
});
