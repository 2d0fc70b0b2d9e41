import { describe, expect, test } from "vitest";
import { createRuntime } from "../index.ts";
import { assemble } from "../files/index.ts";

const CODE = await assemble(`(module
  (table 2 funcref) (elem (i32.const 0) $one $two)
  (func $one (result i32) (i32.const 1))
  (func $two (result i32) (i32.const 2))
  (func $peek (export "peek") (result i32) (call_indirect (result i32) (i32.const 0)))
  (func (export "swap") (result i32)
    (i32.mul (call $peek) (i32.const 10))
    (table.copy (i32.const 0) (i32.const 1) (i32.const 1))
    (i32.add (call $peek)))
  (func (export "grow") (result i32)
    (drop (table.grow (ref.func $two) (i32.const 1)))
    (call $beyond))
  (func $beyond (export "beyond") (result i32) (call_indirect (result i32) (i32.const 2))))`);

describe.each(["jit", "both"])("on the engine %s, a slot that has been called", (engine) => {
  const module = createRuntime({ engine }).load(CODE);

  test("has its new function after a write, and its old one in the next call", () => {
    expect(["swap", "peek", "swap"].map((name) => module.call(name).results[0])).toEqual([12, 1, 12]);
  });

  test("is gone with the growth that made it", () => {
    expect(["grow", "beyond"].map((name) => module.call(name).outcome)).toEqual(["success", "trapped"]);
  });
});
