import createWabt from "wabt";
import { describe, expect, it } from "vitest";
import { decodeModule, DEFAULT_LIMITS, functionType, WASM_2 } from "../decode/index.ts";
import { Instance, Program, runTask, trap } from "../machine/index.ts";
import { meterBySegment, STANDARD_SCHEDULE } from "../meter/index.ts";
import { invoke } from "../engines/invoke.ts";
import { interpret } from "./index.ts";

const wabt = await createWabt();

function run(fields, words = [], { limits = {}, imported = undefined, gas = 1e6 } = {}) {
  const meter = (module) => meterBySegment(module, STANDARD_SCHEDULE);
  const rules = {
    key: "",
    owner: "",
    features: WASM_2,
    limits: { ...DEFAULT_LIMITS, ...limits },
    isolated: false,
    meter,
  };
  const { buffer } = wabt.parseWat("", `(module ${fields})`).toBinary({});
  const instance = new Instance(new Program(decodeModule(buffer, rules), rules, ""), () => imported);
  return runTask(invoke(interpret, instance.exported("f"), words, gas));
}

describe("the interpreter", () => {
  const countdown = `(func $f (export "f") (param i32)
    (if (local.get 0) (then (call $f (i32.sub (local.get 0) (i32.const 1))))))`;

  it("counts the export's own frame, and leaves the refused one out of the stack", () => {
    expect(run(countdown, [2], { limits: { callDepth: 3 } }).kind).toBe("returned");
    expect(run(countdown, [3], { limits: { callDepth: 3 } }).trap).toMatchObject({
      kind: "call-depth",
      stack: [0, 0, 0],
    });
  });

  it("gives the canonical NaN from arithmetic, and keeps the bits through a negation", () => {
    const fields = `(func (export "f") (param f32) (result f32 f32)
      (f32.add (local.get 0) (f32.const 1)) (f32.neg (local.get 0)))`;
    expect(run(fields, [0xffa00001 | 0]).results).toEqual([0x7fc00000, 0x7fa00001]);
  });

  it("carries a branch's values over the operands that it leaves behind", () => {
    const fields = `(func (export "f") (result i32 i64)
      (i32.const 1) (block (result i64) (i32.const 2) (i64.const -3) (br 0)))`;
    expect(run(fields).results).toEqual([1, -3, -1]);
  });

  it("takes a trap from a nesting host function through the running functions, innermost first", () => {
    const fields = `(import "" "" (func $host)) (func $inner (call $host)) (func (export "f") (call $inner))`;
    // eslint-disable-next-line require-yield
    const task = function* () {
      trap("no");
    };
    const ending = run(fields, [], { imported: { type: functionType("->"), task } });
    expect(ending.trap).toMatchObject({ kind: "host", message: "no", stack: [1, 2] });
  });

  it("runs an import that is exported", () => {
    const imported = { type: functionType("i64 -> i32"), call: (_caller, low, high) => low + high };
    expect(run(`(func (export "f") (import "" "") (param i64) (result i32))`, [2, 3], { imported }).results).toEqual([
      5,
    ]);
  });

  it("stops an endless loop when its gas has gone", () => {
    expect(run(`(func (export "f") (loop (br 0)))`)).toEqual({ kind: "out-of-gas", gasLeft: 0 });
  });
});
