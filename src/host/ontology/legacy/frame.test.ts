import { describe, expect, test } from "vitest";
import { hex, install, legacy, newChain, runOnce, wasm } from "../testing/contracts.ts";

const INVOKE = '(func (export "invoke") (param i32 i32) (result i32)';
const value = (type, given) => ({ type, value: given });

describe("linking", () => {
  test("a start function runs before each call", () => {
    const chain = newChain();
    const start =
      "(memory 1) (func $start (i32.store8 (i32.const 96) (i32.add (i32.load8_u (i32.const 96)) (i32.const 1)))) (start $start)";
    install(chain, "c", legacy("@key", start));
    expect([1, 2].map(() => chain.call("c", "m").returnHex)).toEqual([hex("ley\0"), hex("ley\0")]);
  });

  test("a module with no memory still gets blocks, fresh in each call", () => {
    const chain = newChain();
    install(
      chain,
      "c",
      wasm(`(import "env" "malloc" (func (param i32) (result i32)))
      ${INVOKE} (call 0 (i32.const 2)))`),
    );
    chain.call("c", "a long method");
    expect(chain.call("c", "m").returnHex).toBe("0000");
  });

  test("a side module's table reaches past tableBase", () => {
    const code = wasm(`(import "env" "table" (table 1 funcref)) (import "env" "tableBase" (global i32))
      (elem (global.get 0) 0) (func (result i32) (i32.const 7))
      (func (export "f") (result i32) (call_indirect (result i32) (global.get 0)))`);
    expect(runOnce(code, {}, "f").returnHex).toBe("07000000");
  });

  test("a result is delivered as it is declared, or not at all", () => {
    const code =
      wasm(`(import "env" "memset" (func (param i32 i32 i32))) (import "env" "arrayLen" (func (param i64) (result i64)))
      (import "env" "ReadInt64Param" (func (param i32) (result i32))) (memory 1)
      (func (export "f") (param i32) (result i64) (call 0 (local.get 0) (i32.const 255) (i32.const 8))
        (drop (call 2 (local.get 0))) (call 1 (i64.extend_i32_u (local.get 0))))`);
    expect(runOnce(code, { args: [value("string", "12345678")] }, "f").returnHex).toBe("0800000000000000");
  });

  test.each([
    ["ONT_Block_GetCurrentBlockHash", /no import "ONT_Block_GetCurrentBlockHash"/],
    ["malloc", /takes 1 parameter/],
  ])("a call of %s without parameters traps", (name, message) => {
    const code = wasm(`(import "env" "${name}" (func (result i32))) ${INVOKE} (call 0))`);
    expect(runOnce(code)).toMatchObject({ outcome: "trapped", message: expect.stringMatching(message) });
  });

  test("arguments that do not fit the heap trap", () => {
    expect(runOnce(legacy("#0"), { argsHex: "00".repeat(40_000) })).toMatchObject({ outcome: "trapped", gas: 0 });
  });
});

describe("nested calls", () => {
  function relay(callee, options) {
    const chain = newChain({ trace: true });
    install(
      chain,
      "c",
      legacy(
        "(call $PutStorage @key @key) (call $RuntimeNotify @key) (call $callContract @other @key (local.get $args))",
      ),
    );
    const other = install(chain, "other", legacy(`(call $PutStorage @key @int) (call $RuntimeNotify @int) ${callee}`));
    const receipt = chain.call("c", "m", options);
    return { receipt, other, rows: ["c", "other"].map((name) => chain.listState(name).length) };
  }

  test("the callee gets the method's whole block, and has its own storage and events", () => {
    const { receipt, other, rows } = relay("(local.get $method)");
    expect(receipt.returnHex).toBe(hex("key\0"));
    expect(receipt.events[1]).toEqual({ address: other, hex: hex("int\0") });
    expect(rows).toEqual([1, 1]);
  });

  test("a callee's trap undoes everything, and stays in the trace", () => {
    const { receipt, other, rows } = relay("unreachable");
    expect(receipt).toMatchObject({ outcome: "trapped", message: expect.stringContaining(`${other}: unreachable`) });
    expect([rows, receipt.events]).toEqual([[0, 0], []]);
    const { steps } = receipt.frames[0];
    expect(steps.map(({ kind }) => kind)).toEqual(["write", "event", "call"]);
    expect(steps[2]).toMatchObject({ address: other, origin: { entry: "key" }, end: { outcome: "trapped" } });
  });

  test("the gas that a call used is just enough for it", () => {
    const { gas } = relay("#0").receipt;
    expect(relay("#0", { gasLimit: gas }).receipt.outcome).toBe("success");
    expect(relay("#0", { gasLimit: gas - 1 }).receipt).toMatchObject({ outcome: "out-of-gas", gas: gas - 1 });
  });

  test("a callee that loops uses up the caller's gas", () => {
    expect(relay("(loop (br 0)) #0", { gasLimit: 100_000 }).receipt).toMatchObject({
      outcome: "out-of-gas",
      gas: 100_000,
    });
  });
});

describe("direct calls", () => {
  const code = wasm(`(import "env" "arrayLen" (func (param i32) (result i32))) (memory 1)
    (func (export "single") (param f32 f32) (result f32) (f32.add (local.get 0) (local.get 1)))
    (func (export "last") (param i32) (result f64)
      (f64.load (i32.add (local.get 0) (i32.shl (i32.sub (call 0 (local.get 0)) (i32.const 1)) (i32.const 3)))))
    (func (export "wide") (param i64) (result i64) (local.get 0))
    (func (export "fields") (param i32) (result i64)
      (i64.add (i64.load8_u (i32.load (local.get 0))) (i64.load offset=4 (local.get 0))))`);

  test.each([
    ["single", [value("float", 1.5), value("float", "0.25")], "0000e03f", value("float", "1.75")],
    ["last", [value("double_array", [1, 2, -2.5])], "00000000000004c0", value("double", "-2.5")],
    ["single", [value("float", -0), value("float", "-0")], "00000080", value("float", "-0")],
    ["wide", [value("int", -2)], "feffffffffffffff", value("int64", "-2")],
    [
      "fields",
      [value("struct", [value("string", "A"), value("int64", 256)])],
      "4101000000000000",
      value("int64", "321"),
    ],
  ])("%s takes and gives its values", (entry, args, returnHex, returned) => {
    const receipt = runOnce(code, { args }, entry);
    expect([receipt.returnHex, receipt.return]).toEqual([returnHex, returned]);
  });

  test("an integer for a float is refused", () => {
    const receipt = runOnce(code, { args: [value("float", 1), value("int", 1)] }, "single");
    expect(receipt).toMatchObject({ outcome: "refused", message: expect.stringMatching(/argument 2 .* f32/) });
  });

  test("a mistyped export gets the nearest", () => {
    expect(runOnce(code, {}, "singel").message).toMatch(/Did you mean "single"/);
  });
});
