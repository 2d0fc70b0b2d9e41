import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import pebble from "../../examples/own-chain/chain.js";
import { assemble } from "../files/index.ts";
import { defineChain, defineImport, InputError } from "../host.ts";
import { createChain } from "../index.ts";

const example = (name) => readFileSync(new URL(`../../examples/own-chain/${name}`, import.meta.url), "utf8");
const VOTES = await assemble(example("votes.wat"));

const addresses = {
  ofAccount: (name) => `@${name}`,
  ofInstance: ({ sequence }) => `#${sequence}`,
  parse: (text, kind) => (text.startsWith(kind === "account" ? "@" : "#") ? text : undefined),
};
const LEAST = { name: "least", addresses, imports: {} };
const ACTOR = await assemble(`(module (import "env" "act" (func $act))
  (func (export "act") (call $act)) (func (export "spin") (loop (br 0))) (func (export "takes") (param i32)))`);

/** A chain whose one import does what the test says, with the instances #0 and #1. Each run of the import costs 1,000. */
function actors(call, spec = {}, options = {}) {
  const imports = { env: { act: defineImport({ type: "->", gas: 1000, call }) } };
  const accounts = { alice: { balance: 1_000_000 } };
  const chain = createChain({ chain: defineChain({ ...LEAST, imports, ...spec }), accounts, ...options });
  chain.deploy(ACTOR, { as: "code" });
  for (const as of ["first", "second"]) chain.init("code", { as });
  return chain;
}

describe.each(["jit", "interpreter", "both"])("on %s", (engine) => {
  function polls() {
    const accounts = { alice: { balance: 10_000_000 }, poor: { balance: 299_999 } };
    const chain = createChain({ chain: pebble, engine, accounts, gasPrice: 3, trace: true });
    chain.deploy(VOTES, { as: "votes", abi: example("votes.abi.json") });
    for (const as of ["town", "county"]) chain.init("votes", { as });
    return chain;
  }

  test("a rejection is undone and paid for, and a refusal and a view are free", () => {
    const chain = polls();
    const before = chain.balanceOf("alice");
    const [first, second] = [7, 7].map((option) => chain.call("town", "vote", { args: [option], amount: 5 }));
    expect([first.return, first.events[0].value]).toEqual([["1"], ["7", "1"]]);
    expect([second.outcome, second.code, second.events, second.stateHash]).toEqual([
      "rejected",
      2,
      [],
      first.stateHash,
    ]);
    expect(chain.call("town", "vote", { args: [7], sender: "poor" }).outcome).toBe("refused");
    expect(chain.call("town", "vot").message).toContain(`"vote"`);
    expect(chain.view("town", "count", { args: [7] }).return).toEqual(["1"]);
    expect(before - chain.balanceOf("alice")).toBe(3n * BigInt(first.gas + second.gas + 2 * 8));
    expect([chain.balanceOf("poor"), chain.balanceOf("town")]).toEqual([299_999n, 0n]);
  });

  test("a failed callee is undone, and its caller carries on", () => {
    const chain = polls();
    const [first, second] = [7, 7].map((option) => chain.call("town", "relay", { args: ["county", option] }));
    expect([first.return, first.events.length, second.return, second.events.length]).toEqual([["1"], 1, ["0"], 0]);
    expect(chain.view("county", "count", { args: [7] }).return).toEqual(["1"]);
    expect(second.trace.steps).toMatchObject([{ kind: "call", entry: "vote", outcome: "rejected", code: 2 }]);
  });

  test("mocks answer accounts and contracts, each at an address of its own", () => {
    const chain = polls();
    const places = [chain.mock("yes", ({ args }) => ({ return: args })), chain.mock("no", () => ({ reject: 9 }))];
    expect(new Set(places).size).toBe(2);
    expect(chain.call("yes", "echo", { args: [4] }).return).toEqual(["4"]);
    expect(["yes", "no"].map((to) => chain.call("town", "relay", { args: [to, 1] }).return)).toEqual([["1"], ["0"]]);
  });

  test("calls nest 32 deep on one supply of gas", () => {
    const chain = actors(({ context }) => void context.call(context.address, "act"), {}, { engine });
    const { outcome, gas } = chain.call("first", "act");
    expect([outcome, Math.floor(gas / 1000)]).toEqual(["success", 32]);
    expect(chain.call("first", "act", { gasLimit: gas }).outcome).toBe("success");
    expect(chain.call("first", "act", { gasLimit: gas - 1 })).toMatchObject({ outcome: "out-of-gas", gas: gas - 1 });
  });

  test("a callee that runs out of gas ends its caller", () => {
    const chain = actors(({ context }) => void context.call("#1", "spin"), {}, { engine });
    expect(chain.call("first", "act", { gasLimit: 5000 })).toMatchObject({ outcome: "out-of-gas", gas: 5000 });
  });
});

test("an import can reject with an error, and all that it did is undone", () => {
  const chain = actors(({ context, storage }) => {
    context.setReturn(storage("all").get("key") ?? Uint8Array.of(1));
    for (const place of [context.state, storage("all")]) place.set("key", Uint8Array.of(2));
    context.reject(-3, "no");
  });
  chain.call("first", "act", { amount: 5 });
  const receipt = chain.call("first", "act");
  expect([receipt.outcome, receipt.code, receipt.message, receipt.returnHex]).toEqual(["rejected", -3, "no", "01"]);
  expect([chain.listState("first"), chain.balanceOf("first")]).toEqual([[], 0n]);
});

test("no coins come from nowhere", () => {
  let answers;
  const chain = actors(({ context: { transfer, call } }) => {
    const sent = [transfer("@bob", -1n), transfer("@bob", 6n), transfer("nowhere", 1n), transfer("@bob", 2n)];
    answers = [...sent, ...[-1n, 4n].map((amount) => call("#1", "act", { amount }).outcome)];
  });
  chain.call("first", "act", { amount: 5 });
  expect(answers).toEqual([false, false, false, true, "refused", "refused"]);
  expect(["alice", "first", "@bob"].map((name) => chain.balanceOf(name))).toEqual([999_995n, 3n, 2n]);
});

test("a contract that sends a transaction cannot spend its fee", () => {
  const fee = ({ kind }) => (kind === "call" ? 10n : 0n);
  const chain = actors(({ context }) => void context.transfer("@bob", context.balanceOf(context.address)), { fee });
  chain.setBalance("first", 25);
  chain.call("first", "act", { sender: "first" });
  expect([chain.balanceOf("first"), chain.balanceOf("@bob")]).toEqual([0n, 15n]);
});

test("own options are checked, and reach imports", () => {
  let seen;
  const options = { chain: { rate: { type: "whole", about: "" } }, call: { memo: { type: "text", about: "" } } };
  const chain = actors(({ context }) => void (seen = context.options), { options }, { rate: "7" });
  chain.call("first", "act", { memo: "hello" });
  expect(seen).toEqual({ rate: 7n, memo: "hello" });
  expect(() => chain.call("first", "act", { memo: 5 })).toThrow(/memo/);
  expect(() => chain.call("first", "act", { args: [] })).toThrow("least has no ABI");
});

test("an import's exception changes nothing, and its context is dead afterwards", () => {
  let kept;
  const chain = actors(({ context }) => {
    (kept = context).state.set("key", Uint8Array.of(1));
    throw new Error("broken");
  });
  expect(() => chain.call("first", "act")).toThrow("broken");
  expect(chain.listState("first")).toEqual([]);
  expect(() => kept.state.set("key", Uint8Array.of(1))).toThrow("only while its contract");
});

test("the start function and init run first, and init is no entrypoint", async () => {
  const chain = actors(() => {});
  const code = `(module (global $g (mut i32) (i32.const 0)) (func $s (global.set $g (i32.const 4))) (start $s)
    (func (export "init") (result i32) (global.get $g)))`;
  chain.deploy(await assemble(code), { as: "starting" });
  expect(chain.init("starting")).toMatchObject({ outcome: "rejected", code: 4, address: undefined });
  expect(["init", "takes"].map((entry) => chain.call("first", entry).outcome)).toEqual(["refused", "refused"]);
});

test.each([
  [`(func (param f32))`, "floats"],
  [`(import "env" "missing" (func))`, `"missing"`],
  [`(import "env" "sender" (func))`, "the module declares"],
  [`(func (export "init") (param i32))`, "init must be"],
  [`(memory 1) (data (i32.const 65536) "x")`, "data segment 0"],
])("a module with %s is refused", async (text, cause) => {
  const chain = createChain({ chain: pebble, accounts: { alice: { balance: 1000 } } });
  const { outcome, message } = chain.deploy(await assemble(`(module ${text})`));
  expect([outcome, message]).toEqual(["refused", expect.stringContaining(cause)]);
});

test.each([
  [{ name: "My Chain" }, /name must be/],
  [{ import: {} }, /"imports"/],
  [{ imports: undefined }, /imports must be/],
  [{ imports: { env: { f: () => {} } } }, /env\.f/],
  [{ addresses: { ...addresses, parse: undefined } }, /addresses\.parse must be/],
  [{ abi: { encode() {} } }, /abi\.decode must be/],
  [{ limits: { memoryPage: 1 } }, /"memoryPages"/],
  [{ features: null }, /features must be/],
  [{ moduleUrl: "./chain.js" }, /import\.meta\.url/],
  [{ gasLimit: -1 }, /gasLimit/],
  [{ fee: 5 }, /fee must be/],
  [{ options: { call: { sender: { type: "text", about: "" } } } }, /every chain has "sender"/],
  [{ options: { chain: { rate: { type: "number", about: "" } } } }, /options\.chain\.rate\.type/],
])("defineChain refuses %o", (change, message) => {
  expect(() => defineChain({ ...LEAST, ...change })).toThrow(InputError);
  expect(() => defineChain({ ...LEAST, ...change })).toThrow(message);
});

test("an address that the chain could not read back is an error", () => {
  const chain = defineChain({ ...LEAST, addresses: { ...addresses, ofAccount: (name) => name } });
  expect(() => createChain({ chain, accounts: { alice: {} } })).toThrow(`addresses.ofAccount gave "alice"`);
});
