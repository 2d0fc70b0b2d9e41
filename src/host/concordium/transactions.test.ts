// The expected values are worked out from the node's rules, for cases that its testing library gets wrong or cannot run.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { memoryAdapter } from "../../state/testing/memory-adapter.ts";
import { assemble } from "../../files/assemble.ts";
import { account, bytes, details, drivers, hex, moduleFile, newChain, RICH, text, v1 } from "./testing/driver.ts";
import { NO_SENDER } from "./transactions.ts";

/** Of an update of driver.run with no parameter. */
const HEADER = 100 + 60 + 29 + 10;
const entry = (name, body = "") => `(func (export "${name}") (param i64) (result i32) ${body} (return (i32.const 0)))`;

describe("energy and fees", () => {
  test("an amount that the deposit leaves no room for costs the header and 300", () => {
    const { chain, call } = drivers([1]);
    const receipt = call([], { sender: "bob", amount: RICH - 999n, energyLimit: 1000 });
    expect(receipt).toMatchObject({ outcome: "refused", energy: HEADER + 300 });
    expect([details(receipt).rejectReason.tag, chain.balanceOf("bob")]).toEqual([8, RICH - BigInt(HEADER + 300)]);
  });

  test("the default limit leaves room for the amount", () => {
    expect(drivers([1]).call([], { sender: "bob", amount: RICH - 999n }).outcome).toBe("success");
  });

  test.each([RICH + 1n, HEADER - 1])("a limit of %s does not get into a block, and costs nothing", (energyLimit) => {
    const { chain, call } = drivers([1]);
    const receipt = call([], { sender: "bob", energyLimit });
    expect([receipt.outcome, details(receipt), chain.balanceOf("bob")]).toEqual(["refused", undefined, RICH]);
  });

  test("running out on storage takes the whole limit", () => {
    const { chain, call } = drivers([1]);
    const operations = [v1.create("k"), v1.write(0, "v".repeat(500))];
    const receipt = call(operations, { sender: "bob", energyLimit: 1400 });
    expect(receipt).toMatchObject({ outcome: "out-of-gas", energy: 1400, message: expect.stringContaining("storage") });
    expect([chain.balanceOf("bob"), chain.listState("<0,0>")]).toEqual([RICH - 1400n, []]);
  });

  test("an init takes the whole limit if it runs out outside the contract, or returns a positive value", () => {
    const { chain } = drivers([1]);
    expect(chain.init("v1", { contract: "driver", energyLimit: 600 })).toMatchObject({
      outcome: "out-of-gas",
      energy: 600,
    });
    const positive = { contract: "driver", argsBytes: v1.finish(1), energyLimit: 5000 };
    expect(chain.init("v1", positive)).toMatchObject({ outcome: "trapped", energy: 5000 });
  });

  test("a failed view pays for the state that it published, and a failed update does not", () => {
    const { call, view } = drivers([1]);
    const operations = [v1.create("k"), v1.invoke(4), v1.finish(-1)];
    expect([view, call].map((run) => details(run(operations)).energy.storage)).toEqual([1 + 2 + 32, 0]);
  });

  test("a gas limit is billed as a trap that used it", () => {
    const receipt = drivers([1]).call([], { gasLimit: 1001 });
    const lookup = Math.floor(moduleFile("driver").length / 500);
    expect(receipt).toMatchObject({ outcome: "out-of-gas", gas: 1001, energy: HEADER + 300 + lookup + 1 });
  });

  test("a transfer costs the header and 300, at the exact rates rounded up", () => {
    const chain = newChain({ microCcdPerEuro: { numerator: "3127635127520773120", denominator: "24857286553" } });
    const receipt = chain.submit({ type: "transfer", to: "bob", amount: 5, memoHex: "00".repeat(253) });
    expect(receipt).toMatchObject({ energy: 756, fee: 1_902_454n });
    expect([chain.balanceOf("alice"), chain.balanceOf("bob")]).toEqual([RICH - 1_902_459n, RICH + 5n]);
  });

  test("a sponsor pays, for each signature and for the longer header", () => {
    const { chain } = drivers([1], { accounts: { poor: { balance: 7 } } });
    const plain = chain.requests.call("call", "<0,0>", "run", { sender: "poor", amount: 7 });
    const receipt = chain.execute({ ...plain, payer: chain.addressOf("bob"), signatures: 2, headerBytes: 94 });
    expect(details(receipt).energy.header).toBe(HEADER + 100 + 34);
    expect([chain.balanceOf("poor"), chain.balanceOf("bob")]).toEqual([0n, RICH - receipt.fee]);
  });

  test("a view with no sender comes from the zero account, which needs no funds", () => {
    const { chain } = drivers([1]);
    const view = chain.requests.call("view", "<0,0>", "run", { argsBytes: v1.sender, amount: 5 });
    expect(chain.execute({ ...view, sender: NO_SENDER }).returnHex).toBe("00".repeat(33));
  });
});

describe("limits", () => {
  function moduleOfSize(size) {
    const content = size - 12;
    return bytes("\0asm", 1, 0, 0, 0, 0, content | 0x80, (content >> 7) | 0x80, content >> 14, Buffer.alloc(content));
  }

  test.each([
    [0, 65_536, "success", 169 + 65_536 + 6553],
    [0, 65_537, "refused", 169 + 65_537],
    [1, 524_288, "success", 169 + 524_288 + 52_428],
    [1, 524_289, "refused", undefined],
  ])("a V%i module of %i bytes is %s", (version, size, outcome, energy) => {
    expect(newChain().deploy(moduleOfSize(size), { version })).toMatchObject({ outcome, energy });
  });

  test.each([
    [4, 1025],
    [5, 65_536],
  ])("under protocol %i a parameter of %i bytes costs just the header", (protocol, length) => {
    const { call, view } = drivers([1], { protocol });
    const receipt = call([Buffer.alloc(length)]);
    expect([details(receipt).rejectReason.tag, receipt.energy, view([Buffer.alloc(length)]).energy]).toEqual([
      9,
      HEADER + length,
      0,
    ]);
  });
});

describe("refusals say what to do", () => {
  test.each([
    [entry("x.y"), /must export "init_x"/],
    ['(func (export "init_a.b"))', /must export "init_init_a"/],
    ['(import "concordium" "accept" (func (result i32)))', /version 0/],
    ['(import "concordium" "get_block_height" (func (result i64)))', /protocol 0/],
    ['(import "concordium" "log_evnt" (func))', /Did you mean "log_event"/],
    ['(func $price_of (export "price_of") (drop (f32.const 1)))', /price_of.*floats/],
  ])("%s", async (fields, message) => {
    const receipt = newChain().deploy(await assemble(`(module ${fields})`));
    expect([details(receipt).rejectReason.tag, receipt.message]).toEqual([0, expect.stringMatching(message)]);
  });

  test("check gives every problem at once", async () => {
    const chain = newChain();
    const code = await assemble(`(module (import "env" "f" (func)) ${entry("x.y", "(drop (f32.const 1))")})`);
    const messages = chain.host.check(chain.requests.deployRequest(code, {})).problems.map(({ message }) => message);
    expect(messages.join("\n")).toMatch(/floats[^]*"env"[^]*init_x/);
  });

  test("an unknown entrypoint gets the nearest, and a bare code its name", () => {
    const { chain, call } = drivers([1]);
    expect(chain.call("<0,0>", "rum").message).toContain('Did you mean "run"?');
    expect(call([v1.finish(-(2 ** 31) + 2)]).message).toContain("ParseError");
  });

  test.each([
    [{ keys: "00" }, /Ed25519 public key/],
    [{ keys: { threshold: 2, credentials: { 0: { keys: { 0: "00".repeat(32) } } } } }, /threshold must be from 1/],
    [{ policies: [{ validTo: "203013" }] }, /validTo must be a month/],
    [{ address: text(bytes(account("bob").subarray(0, 31), 0)) }, /is an alias of/],
  ])("an account with %j", (options, message) => {
    expect(() => newChain().createAccount("carol", options)).toThrow(message);
  });
});

test("a debug build runs only where it is admitted, and prints to the call tree", async () => {
  const print = `(call $print ${[0, 2, 2, 4, 7, 9].map((word) => `(i32.const ${word})`).join(" ")})`;
  const code = await assemble(`(module (import "concordium" "debug_print" (func $print (param i32 i32 i32 i32 i32 i32)))
    (memory 1) (data (i32.const 0) "hia.rs") ${entry("init_c", print)})`);
  const chain = newChain({ trace: true });
  expect(chain.deploy(code).message).toContain("option debug");
  const { module } = chain.deploy(code, { debug: true });
  expect(chain.init(module).frames[0].steps).toEqual([{ kind: "print", text: "a.rs:7:9: hi" }]);
});

test("an entrypoint whose type the engine has not checked traps before it uses gas", async () => {
  const chain = newChain();
  chain.init(chain.deploy(await assemble(`(module ${entry("init_init_a")} (func (export "init_a.b")))`)).module);
  expect(chain.call("<0,0>", "b")).toMatchObject({ outcome: "trapped", gas: 0 });
});

test("protocol 0 has the earlier V0 interface", async () => {
  const body = "(i64.store (i32.const 0) (call $height)) (call $log (i32.const 0) (i32.const 2))";
  const code = await assemble(`(module (import "concordium" "log_event" (func $log (param i32 i32)))
    (import "concordium" "get_block_height" (func $height (result i64))) (memory 1) ${entry("init_c", body)})`);
  const chain = newChain({ protocol: 0 });
  chain.nextBlock();
  expect(chain.init(chain.deploy(code, { version: 0 }).module).events).toEqual([{ address: "<0,0>", hex: "0200" }]);
});

test("a reopened state keeps its protocol", () => {
  const adapter = memoryAdapter();
  const { energy } = drivers([1], { adapter, protocol: 5 }).call([]);
  expect(newChain({ adapter }).call("<0,0>", "run").energy).toBe(energy);
  expect(() => newChain({ adapter, protocol: 7 })).toThrow(/of protocol 5/);
});

test("a schema encodes args with names as addresses, and decodes events and errors", () => {
  const chain = newChain();
  chain.deploy(readFileSync(new URL("../../../examples/token/token.wasm.v1", import.meta.url)), { as: "code" });
  chain.init("code", { as: "token", argsHex: "000000" });
  const send = (amount) => [{ token_id: "", amount, from: { Account: ["alice"] }, to: { Account: ["bob"] }, data: "" }];
  const [event] = chain.call("token", "transfer", { args: send("0") }).events;
  expect(event.hex).toBe(hex(0xff, 0, 0, 0, account("alice"), 0, account("bob")));
  expect(event.value).toMatchObject({ Transfer: { to: { Account: [text(account("bob"))] } } });
  expect(chain.call("token", "transfer", { args: send("1") }).message).toContain("InsufficientFunds");
});
