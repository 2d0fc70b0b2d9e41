// Kinds of fault that other meters have had. The sums follow the prices in docs/gas.md.
import { describe, expect, test } from "vitest";
import { OPERATORS } from "../../src/decode/index.ts";
import { createRuntime, STANDARD_SCHEDULE } from "../../src/index.ts";
import { assemble } from "../../src/files/index.ts";
import { oneFunction } from "./shapes.ts";

const ADD = `(i32.const 1) (i32.add)`;

describe.each(["auto", "jit", "interpreter", "both"])("%s", (engine) => {
  const load = async (fields, options) =>
    createRuntime({ engine, ...options }).load(await assemble(`(module ${fields})`));

  test("a segment that traps is paid for in full", async () => {
    const module = await load(
      `(func (export "run") (i32.const 0) ${ADD.repeat(100)} (i32.const 0) (i32.div_u) ${ADD} drop)`,
    );
    expect(module.call("run")).toMatchObject({ outcome: "trapped", gas: 1 + 200 + 1 + 8 + 2 + 1 });
  });

  test("the code before an if is paid for on either arm", async () => {
    const module = await load(`(func (export "run") (param i32)
      (i32.const 0) ${ADD.repeat(50)} drop (if (local.get 0) (then nop nop) (else nop nop)))`);
    const total = 1 + 100 + 1 + 1 + 3 + 2;
    expect([0, 1].map((condition) => module.call("run", [condition]).gas)).toEqual([total, total]);
  });

  test("at every limit, the host sees the calls and the gas that the prices say", async () => {
    const call = ({ context, gasLeft }) => void context.push(gasLeft);
    const work = `(block (i32.const 0) ${ADD.repeat(5)} drop) (call $write)`;
    const module = await load(`(import "env" "write" (func $write)) (func (export "run") ${work} ${work})`, {
      imports: { env: { write: { type: "->", gas: 7, call } } },
    });
    // A block is 13, and is paid along with the call before it. A call is 12, and the import 7.
    const paidByCall = [13 + 12 + 13 + 7, 2 * (13 + 12 + 7)];
    for (let gasLimit = 0; gasLimit <= paidByCall[1]; gasLimit++) {
      const context = [];
      const { outcome, gas } = module.call("run", [], { gasLimit, context });
      expect(context).toEqual(paidByCall.map((paid) => gasLimit - paid).filter((left) => left >= 0));
      expect([outcome, gas]).toEqual([gasLimit < paidByCall[1] ? "out-of-gas" : "success", gasLimit]);
    }
  });

  test("each local is paid for at each call", async () => {
    const gasWith = async (locals) => {
      const module = await load(`(func $empty ${"(local i64)".repeat(locals)}) (func (export "run") (param i32)
        (loop (call $empty) (br_if 0 (local.tee 0 (i32.sub (local.get 0) (i32.const 1))))))`);
      return module.call("run", [20]).gas;
    };
    expect((await gasWith(1000)) - (await gasWith(0))).toBe(20 * 1000);
  });

  test("memory.fill is priced by its length, before it runs, without wrapping", async () => {
    const module = await load(`(memory (export "memory") 1)
      (func (export "run") (param i32) (memory.fill (i32.const 0) (i32.const 1) (local.get 0)))`);
    const runs = [0, 1, 65536, 0xffffffff].map((length) => module.call("run", [length]));
    expect(runs.map(({ gas }) => gas)).toEqual([63, 64, 63 + 8192, 63 + 2 ** 29]);
    expect(runs.map(({ outcome }) => outcome)).toEqual(["success", "success", "success", "trapped"]);
    const { instance } = module.instantiate();
    expect(instance.call("run", [65536], { gasLimit: 63 + 8191 }).outcome).toBe("out-of-gas");
    expect(instance.exports.memory.read(0, 1)).toEqual(Uint8Array.of(0));
  });

  test.each([1, 5, 70_000])("the gas used is enough and one less is not, around memory.grow by %i", async (pages) => {
    const module = await load(`(memory 1 3) (func (export "run") (param i32) (result i32)
      (memory.grow (local.get 0)) (block (br_if 0 (local.get 0)) nop))`);
    const first = module.call("run", [pages]);
    expect(first.results).toEqual([pages === 1 ? 1 : -1]);
    expect(module.call("run", [pages], { gasLimit: first.gas })).toEqual(first);
    expect(module.call("run", [pages], { gasLimit: first.gas - 1 }).outcome).toBe("out-of-gas");
  });

  test.each([
    [0, 10_000],
    [1000, 5000],
  ])("with %i locals, a call made from the deepest frame has %i frames of its own", async (locals, frames) => {
    const inner = [];
    const call = ({ context }) => {
      if (context) inner.push(...[frames - 1, frames].map((depth) => module.call("run", [depth]).outcome));
    };
    const module = await load(
      `(import "env" "bottom" (func $bottom)) (func $f (export "run") (param i32) ${"(local i32)".repeat(locals)}
        (if (local.get 0) (then (call $f (i32.sub (local.get 0) (i32.const 1)))) (else (call $bottom))))`,
      { imports: { env: { bottom: { type: "->", gas: 0, call } } } },
    );
    expect(module.call("run", [frames - 1], { context: true }).outcome).toBe("success");
    expect(inner).toEqual(["success", "trapped"]);
  });

  test("a function with 875 locals runs", async () => {
    const module = await load(`(func (export "run") (result i32) ${"(local i32)".repeat(875)} (local.get 874))`);
    expect(module.call("run").results).toEqual([0]);
  });

  test("the dearest prices add up exactly", async () => {
    const schedule = { prices: { ...STANDARD_SCHEDULE.prices, nop: 1e9 } };
    const module = await load(`(func (export "run") (block nop nop nop nop nop) nop)`, { schedule });
    expect(module.call("run", [], { gasLimit: 6e9 + 1 })).toMatchObject({ outcome: "success", gas: 6e9 + 1 });
    expect(module.call("run", [], { gasLimit: 6e9 }).outcome).toBe("out-of-gas");
  });
});

test("an opcode either has a price, or is refused by name or number", () => {
  const runtime = createRuntime();
  const operators = new Map(OPERATORS.map(({ code, name }) => [code, name]));
  for (let code = 0; code < 0x120; code++) {
    if (operators.has(code)) expect(STANDARD_SCHEDULE.prices[operators.get(code)]).toBeGreaterThanOrEqual(0);
    if (operators.has(code) || code === 0xfc) continue;
    const naming = new RegExp(
      `0x0?${(code & 0xff).toString(16)}\\b|0xfc ${code & 0xff}\\b|SIMD|thread|exception|tail call|garbage|function ref`,
      "i",
    );
    expect(() => runtime.load(oneFunction(code < 0x100 ? [code, 0] : [0xfc, code & 0xff]))).toThrow(naming);
  }
});
