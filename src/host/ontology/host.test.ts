import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { defineImport } from "../../runtime/index.ts";
import { InputError } from "../../common/errors.ts";
import { ontology } from "./index.ts";
import { ALICE, current, hex, install, legacy, newChain, runOnce, wasm } from "./testing/contracts.ts";

const ECHO = current("(call $get_input #0) (call $return #0 (call $input_length))");
const LEGACY_ECHO = legacy("(local.get $args)");
const INVOKE = '(func (export "invoke"))';
const value = (type, given) => ({ type, value: given });
const digest = (name, bytes) => createHash(name).update(bytes).digest();

describe("instances", () => {
  test("an address follows from the code, and starts with 90 on the 2018 VM", () => {
    const [today, earlier] = [ECHO, LEGACY_ECHO].map((code) =>
      digest("ripemd160", digest("sha256", code)).toString("hex"),
    );
    expect(install(newChain(), "c", ECHO)).toBe(today);
    expect(install(newChain(), "c", LEGACY_ECHO)).toBe(`90${earlier.slice(2)}`);
  });

  test("a second instance needs an address of its own, in hex or Base58", () => {
    const chain = newChain();
    install(chain, "c", ECHO);
    expect(chain.init("c").outcome).toBe("refused");
    expect(chain.init("c", { address: "AFmseVrdL9f9oyCzZefL9tG6UbvhUMqNMV" }).address).toBe(`${"00".repeat(19)}01`);
    expect(() => chain.init("c", { address: "abc" })).toThrow(InputError);
  });

  test("coins are refused", () => {
    const chain = newChain({ accounts: { alice: { balance: 5 } } });
    install(chain, "c", LEGACY_ECHO);
    const receipts = [chain.call("c", "m", { amount: 1 }), chain.init("c", { amount: 1, address: "33".repeat(20) })];
    expect(receipts.map(({ message }) => message)).toEqual(Array(2).fill(expect.stringMatching(/no coins/)));
  });

  test("state is listed by prefix, and hashed whatever its history", () => {
    const [first, second] = [
      ["b1", "a1", "a0"],
      ["a0", "a1", "b1"],
    ].map((keys) => {
      const chain = newChain();
      install(chain, "c", legacy("(call $PutStorage (local.get $method) @key) #0"));
      return { chain, hashes: keys.map((key) => chain.call("c", key).stateHash) };
    });
    expect(first.hashes.map((hash, index) => hash === second.hashes[index])).toEqual([false, false, true]);
    expect(first.chain.listState("c", Uint8Array.of(0x61)).map(({ key }) => String.fromCharCode(...key))).toEqual([
      "a0",
      "a1",
    ]);
  });
});

describe("args", () => {
  test("today's are written as Sink writes them", () => {
    const args = [
      value("u8", 1),
      value("u32", 2),
      value("u64", 3n),
      value("U128", "4"),
      value("int", -1),
      value("bool", true),
      value("bytes", "0xAB"),
      value("address", "alice"),
      value("list", [value("string", "é")]),
    ];
    const expected = [
      "02676f",
      "01",
      "02000000",
      "0300000000000000",
      `04${"00".repeat(15)}`,
      "ff".repeat(16),
      "01",
      "01ab",
      ALICE,
      "0102c3a9",
    ];
    expect(runOnce(ECHO, { args }, "go").returnHex).toBe(expected.join(""));
  });

  test("today's input is argsHex alone, or the method alone", () => {
    expect(
      [runOnce(ECHO, { argsHex: "07" }, "go"), runOnce(ECHO, {}, "go"), runOnce(ECHO, {}, "")].map(
        ({ returnHex }) => returnHex,
      ),
    ).toEqual(["07", "02676f", ""]);
  });

  test("a raw string of 65,536 bytes has a 32-bit length", () => {
    const receipt = runOnce(legacy("(local.get $args)", "(memory 4)"), {
      format: "raw",
      args: [value("string", "a".repeat(65_536))],
    });
    expect(receipt.returnHex.slice(0, 12)).toBe("fe0000010061");
  });

  test.each([
    [LEGACY_ECHO, { args: { a: 1 } }, /args must be a list/],
    [LEGACY_ECHO, { args: [1] }, /args\[0\] must have a type/],
    [LEGACY_ECHO, { args: [value("int", null)] }, /args\[0\]: the value must be/],
    [LEGACY_ECHO, { args: [value("int64", 2 ** 60)] }, /rounded/],
    [LEGACY_ECHO, { args: [], format: "xml" }, /format must be/],
    [LEGACY_ECHO, { args: [value("int", 2 ** 32)], format: "raw" }, /not a whole number from/],
    [ECHO, { args: [value("strng", "")] }, /Did you mean "string"/],
    [ECHO, { args: [value("list", [value("u8", 256)])] }, /args\[0\].value\[0\]: .* 0 to 255/],
    [ECHO, { args: [value("address", "alise")] }, /args\[0\]: .*Did you mean "alice"/],
    [ECHO, { args: [value("h256", "00")] }, /32 bytes/],
  ])("mistake %# is explained", (code, options, message) => {
    expect(() => runOnce(code, options)).toThrow(
      expect.objectContaining({ name: "InputError", message: expect.stringMatching(message) }),
    );
  });
});

describe("describing a module", () => {
  const entrypoints = (code, abi) => {
    const chain = newChain();
    return chain.host.contracts(chain.deploy(code, { abi }).module)[0].entrypoints;
  };

  test("methods are sought among the literals, and exports are listed", () => {
    expect(entrypoints(LEGACY_ECHO).map(({ name }) => name)).toEqual(["key", "other"]);
    expect(entrypoints(wasm('(func (export "f") (param f64 i64))'))).toMatchObject([
      { name: "f", parameter: { items: [{}, {}] } },
    ]);
  });

  test("an ABI names the methods, and types bare values and results", () => {
    const abi = JSON.stringify({
      functions: [{ name: "m", parameters: [{ name: "n", type: "u16" }], returntype: "u32" }],
    });
    const chain = newChain();
    chain.init(chain.deploy(ECHO, { abi }).module, { as: "c" });
    expect(chain.call("c", "m", { args: [2] }).return).toBe(String(0x00026d01));
    expect(entrypoints(ECHO, abi)).toMatchObject([{ name: "m", parameter: { items: [{ max: 65_535n }] } }]);
    expect(() => chain.deploy(ECHO, { abi: '{"functions":[{}]}' })).toThrow(/ABI cannot be read/);
  });

  test("modules are recognised by invoke or by an import", () => {
    const modules = [
      ECHO,
      LEGACY_ECHO,
      wasm('(import "env" "arrayLen" (func))'),
      wasm('(import "env" "malloc" (func))'),
      Uint8Array.of(1),
    ];
    expect(modules.map((code) => ontology.recognises(code))).toEqual([true, true, true, false, false]);
  });
});

describe("checking a module", () => {
  const check = (fields) => newChain().host.check({ code: wasm(fields) });

  test.each([
    [`${INVOKE} (func (drop (f32.const 1)))`, /floats/],
    [`${INVOKE} (start 0)`, /start function/],
    [`${INVOKE} (memory 161)`, /160/],
    [`${INVOKE} (memory 1 161)`, /160 pages/],
    [`${INVOKE} (table 1 1025 funcref)`, /1024 elements/],
    [`(import "env" "ontio_input_length" (func)) ${INVOKE}`, /declares \(\) -> \(\)/],
    [`${INVOKE} (memory 1 1) (data (i32.const 65536) "a")`, /outside the memory/],
    ['(func (export "invoke") (param i32))', /a method and arguments/],
    ['(func (export "f") (drop (i32.extend8_s (i32.const 1))))', /sign extension/],
    ['(import "wasi" "f" (func)) (func (export "f"))', /cannot link/],
    ['(import "env" "ontio_contract_destroy" (func)) (export "invoke" (func 0))', /invoke is an import/],
    ["(memory 1)", /exports no function/],
  ])("%s is refused", (fields, message) => {
    expect(newChain().deploy(wasm(fields))).toMatchObject({
      outcome: "refused",
      message: expect.stringMatching(message),
    });
  });

  test("all problems come at once", () => {
    const { problems } = check(
      `(import "env" "ontio_gas_info" (func)) ${INVOKE} (memory (export "memory") 1) (func (drop (f32.const 1)))`,
    );
    expect(problems.map(({ message }) => /floats|"memory"|ontio_gas_info/.exec(message)[0])).toEqual([
      "floats",
      '"memory"',
      "ontio_gas_info",
    ]);
  });

  test("an import that the 2018 VM lacks is a warning", () => {
    expect(check('(import "env" "JsonMarshal" (func)) (func (export "f"))')).toEqual({
      problems: [],
      warnings: [expect.stringMatching(/Did you mean "JsonMashal"/)],
    });
  });
});

describe("an embedder's imports", () => {
  const code = wasm(`(import "env" "mine" (func (param i32) (result i32))) (memory 1)
    (func (export "invoke") (param i32 i32) (result i32) (call 0 (local.get 1)))`);
  const chainWith = (call, gas = 0) => {
    const chain = newChain({ imports: { mine: defineImport({ type: "i32 -> i32", gas, call }) } });
    install(chain, "c", code);
    return chain;
  };

  test("read and make blocks, and are paid for", () => {
    const reverse = ({ context }, pointer) => context.createBlock(context.readBlock(pointer).reverse());
    const [free, dear] = [0, 1000].map((gas) => chainWith(reverse, gas).call("c", "m", { argsHex: hex("abc") }));
    expect([dear.returnHex, dear.gas - free.gas]).toEqual([hex("cba"), 1000]);
  });

  test("have storage that a failure or a view undoes", () => {
    const chain = chainWith(({ context, storage, trap }, pointer) => {
      const count = Uint8Array.of((storage("counts").get(context.sender)?.[0] ?? 0) + 1);
      storage("counts").set(context.sender, count);
      return context.readBlock(pointer).length > 0 ? trap("no") : context.createBlock(count);
    });
    const receipts = [
      chain.call("c", "m"),
      chain.call("c", "m", { argsHex: "00" }),
      chain.view("c", "m"),
      chain.call("c", "m"),
    ];
    expect(receipts.map(({ returnHex }) => returnHex)).toEqual(["01", undefined, "02", "02"]);
  });

  test("throw to the embedder, and cannot keep their context", () => {
    let kept;
    const chain = chainWith(({ context }) => {
      kept = context;
      throw new RangeError("mine");
    });
    expect(() => chain.call("c", "m")).toThrow(RangeError);
    expect(() => kept.readBlock(0)).toThrow(/after its import has returned/);
  });

  test("serve today's interface too", () => {
    const seen = [];
    const chain = newChain({
      imports: { log: defineImport({ type: "i64 ->", gas: 1, call: (_, number) => void seen.push(number) }) },
    });
    install(
      chain,
      "c",
      wasm('(import "env" "log" (func (param i64))) (func (export "invoke") (call 0 (i64.const -5)))'),
    );
    chain.call("c", "");
    expect(seen).toEqual([-5n]);
  });

  test("cannot replace the VM's own", () => {
    expect(() => newChain({ imports: { malloc: { type: "->", gas: 0, call() {} } } })).toThrow(/built in/);
  });
});
