import { expect, test } from "vitest";
import { memoryAdapter } from "../state/testing/memory-adapter.ts";
import { Chain } from "./index.ts";
import { TALLY_CHAIN } from "./testing/tally-chain.ts";

function start(options) {
  const chain = new Chain(TALLY_CHAIN, { accounts: { alice: { balance: 100 }, bob: { balance: "50" } }, ...options });
  chain.deploy(Uint8Array.of(1), { as: "code" });
  return { chain, made: chain.init("code", { as: "tally" }) };
}
const balances = (chain) => ["alice", "bob", "tally"].map((name) => chain.balanceOf(name));

test("a call that succeeds keeps its changes, and its sender pays", () => {
  const { chain, made } = start();
  const receipt = chain.call("tally", "success", { sender: "bob", amount: 10 });
  expect([receipt.return, receipt.returnHex, receipt.fee]).toEqual(["return 1", "01", 1n]);
  expect(receipt.stateHash).not.toBe(made.stateHash);
  expect(balances(chain)).toEqual([100n, 39n, 10n]);
});

test.each(["rejected", "trapped", "out-of-gas"])("a call that ends %s keeps only its fee", (outcome) => {
  const { chain, made } = start();
  const receipt = chain.call("tally", outcome, { amount: 10 });
  expect([receipt.stateHash, receipt.return]).toEqual([made.stateHash, "error 1"]);
  expect(balances(chain)).toEqual([99n, 50n, 0n]);
});

test("a view and an exception of the host change nothing, and are not counted", () => {
  const { chain } = start();
  chain.view("tally", "success", { amount: 10 });
  expect(() => chain.call("tally", "throw", { amount: 10 })).toThrow("the host broke");
  expect(balances(chain)).toEqual([100n, 50n, 0n]);
  expect(chain.call("tally", "success").returnHex).toBe("01");
  expect(chain.init("code").address).toBe("#2");
});

test("a chain carries on from its adapter, with its names, balances and clock", () => {
  const adapter = memoryAdapter();
  const { chain } = start({ adapter, time: 5 });
  chain.call("tally", "success");
  chain.wait(10);
  const later = new Chain(TALLY_CHAIN, { adapter, time: 0, accounts: { alice: { balance: 7 } } });
  expect([later.block.time, later.balanceOf("alice"), later.call("tally", "success").returnHex]).toEqual([
    15,
    99n,
    "02",
  ]);
  expect(() => new Chain({ ...TALLY_CHAIN, name: "other" }, { adapter })).toThrow(`the state of "tally"`);
});

test.each([
  [(chain) => chain.call("taly", "success"), `no instance "taly". Did you mean "tally"?`],
  [(chain) => chain.call("tally", "success", { sender: "bobb" }), `Did you mean "bob"?`],
  [(chain) => chain.call("tally", "success", { ammount: 1 }), `Did you mean "amount"?`],
  [(chain) => chain.call("tally", "success", { amount: 2 ** 53 }), "amount must be a whole number"],
  [(chain) => chain.call("tally", "success", { args: 1, argsHex: "01" }), "given twice"],
  [(chain) => chain.deploy(new Uint8Array(), { as: "bad" }) && chain.init("bad"), `no module "bad"`],
  [(chain) => chain.createAccount("carol", { address: "@bob" }), "have one address"],
  [(chain) => chain.wait(-1), "whole number"],
])("unusable request %# says what is wrong, and changes nothing", (request, message) => {
  const { chain } = start();
  expect(() => request(chain)).toThrow(message);
  expect(balances(chain)).toEqual([100n, 50n, 0n]);
});
