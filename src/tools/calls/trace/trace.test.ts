import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createChain } from "../../../host/index.ts";
import { loadDemangler } from "../../demangle/local/index.ts";
import { assemble } from "../../../files/index.ts";
import { formatTrace } from "./index.ts";
import { CALLING, hostileModule, send, sendTokens } from "./testing/contracts.ts";

const accounts = { alice: { balance: 10n ** 9n } };
const callsIn = (call) => call.steps.filter(({ kind }) => kind === "call");

test("a tree has names, decoded parameters, writes, events and nested calls, in order", () => {
  const { chain, request } = CALLING.concordium({ trace: true });
  const { trace, gas, events } = send(chain, request);
  expect(trace).toMatchObject({ name: "token", entry: "transfer", sender: { name: "alice" }, gas, rolledBack: false });
  expect(trace.parameter.value[0].amount).toBe("40");
  expect(trace.steps.map(({ kind }) => kind).join(" ")).toMatch(/write.* event.* call/);
  expect(trace.steps.find(({ kind }) => kind === "event").value).toEqual(events[0].value);
  expect(callsIn(trace)).toMatchObject([{ name: "receiver", entry: "accept", sender: { name: "token" } }]);
});

test("calls that were rolled back stay in the tree, and say so", () => {
  const { chain } = CALLING.concordium({ trace: true });
  const receipt = chain.call("token", "transfer", { args: sendTokens({ Contract: ["receiver", "refuse"] }) });
  const text = formatTrace(receipt);
  expect(text).toMatch(/^token\.transfer from alice {2}gas [\d,]+ {2}rolled back\n/);
  expect(text).toMatch(/├─ receiver\.refuse from token {2}gas \d+ {2}rolled back\n.*\n│ {2}└─ rejected \(-1\)/);
  expect(text).toContain('├─ event {"Transfer"');
});

test("a V0 send that succeeded is marked when an `or` undoes it", async () => {
  const code = await assemble(`(module
    (import "concordium" "accept" (func $accept (result i32)))
    (import "concordium" "send" (func $send (param i64 i64 i32 i32 i64 i32 i32) (result i32)))
    (import "concordium" "combine_and" (func $and (param i32 i32) (result i32)))
    (import "concordium" "combine_or" (func $or (param i32 i32) (result i32)))
    (memory 1) (data (i32.const 0) "c.okc.no")
    (func $to (param i32) (result i32)
      (call $send (i64.const 0) (i64.const 0) (local.get 0) (i32.const 4) (i64.const 0) (i32.const 0) (i32.const 0)))
    (func (export "init_c") (param i64) (result i32) (i32.const 0))
    (func (export "c.ok") (param i64) (result i32) (call $accept))
    (func (export "c.no") (param i64) (result i32) (i32.const -1))
    (func (export "c.go") (param i64) (result i32)
      (call $or (call $and (call $to (i32.const 0)) (call $to (i32.const 4))) (call $to (i32.const 0)))))`);
  const chain = createChain({ chain: "concordium", accounts, trace: true });
  chain.init(chain.deploy(code, { version: 0 }).module, { as: "c" });
  const calls = callsIn(chain.call("c", "go").trace).map(({ entry, rolledBack }) => [entry, rolledBack]);
  expect(calls).toEqual([
    ["ok", true],
    ["no", true],
    ["ok", false],
  ]);
});

test("a failed callee on Waves is not marked while its caller succeeds, since the chain keeps what it did", async () => {
  const chain = createChain({ chain: "waves", accounts, trace: true });
  const { module } = chain.deploy(await assemble(readFileSync("spec-tests/vectors/waves/relay.wat", "utf8")));
  chain.init(module, { as: "relay" });
  chain.mock("callee", () => ({ reject: 5 }));
  const args = [
    { key: "to", type: "binary", value: "ref:callee" },
    { key: "n", type: "integer", value: 1 },
  ];
  expect(callsIn(chain.call("relay", "sendAndIgnore", { args }).trace)).toMatchObject([{ code: 5, rolledBack: false }]);
  expect(callsIn(chain.call("relay", "send", { args }).trace)).toMatchObject([{ code: 5, rolledBack: true }]);
});

test("a trap shows its stack by demangled name, and no escape code", async () => {
  const chain = createChain({ chain: "concordium", accounts, trace: true, debug: true });
  chain.init(chain.deploy(await hostileModule()).module, { as: "shop" });
  const text = formatTrace(chain.call("shop", "</script><b>"), await loadDemangler());
  expect(
    text
      .split("\n")
      .slice(-4)
      .map((line) => line.trim()),
  ).toEqual([
    "at shop::price (function 3)",
    `at \\u{1b}[2J\\u{9b}31m"'><img src=x> (function 2)`,
    "at </script><b> (function 1)",
    "at shop.</script><b> (function 5)",
  ]);
  expect(text).toContain("├─ print lib.rs:7:9: <b>\\u{1b}[31mred");
  expect(text).not.toMatch(/(?!\n)\p{Cc}/u);
});

test("a receipt without a tree says how to get one", () => {
  const { chain, request } = CALLING.waves();
  const receipt = send(chain, request);
  expect(receipt.trace).toBeUndefined();
  expect(formatTrace(receipt)).toContain("`trace: true`");
});
