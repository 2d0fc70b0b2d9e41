import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { createChain } from "../host/index.ts";
import { memoryAdapter } from "../state/testing/memory-adapter.ts";
import { assemble } from "../files/index.ts";
import { account, CALLING, example, send, sendTokens } from "../tools/calls/trace/testing/contracts.ts";

const calleeOf = (receipt) => receipt.trace.steps.find(({ kind }) => kind === "call");
const stateOf = (chain, { call }) => [
  chain.listState(call),
  chain.balanceOf("alice"),
  chain.balanceOf(call),
  chain.block,
];
const REPLIES = { concordium: {}, waves: {}, ontology: { return: { type: "u128", value: 77 } }, govm: { return: 77 } };

describe.each(Object.keys(CALLING))("on %s", (name) => {
  const setUp = (options = {}) => CALLING[name]({ trace: true, ...options });

  test.each([["memory"], ["an adapter"]])("snapshots in %s are restored in any order, and again", async (home) => {
    const { chain, request } = await setUp(home === "memory" ? {} : { adapter: memoryAdapter() });
    const [before, early] = [stateOf(chain, request), chain.snapshot()];
    const first = send(chain, request);
    chain.setTime(5000);
    chain.nextBlock();
    const [after, late] = [stateOf(chain, request), chain.snapshot()];
    for (const [snapshot, state] of [
      [early, before],
      [late, after],
      [early, before],
    ]) {
      chain.restore(snapshot);
      expect(stateOf(chain, request)).toEqual(state);
    }
    expect(after[3]).toEqual({ height: 2, time: 5000 });
    expect(send(chain, request)).toEqual(first);
  });

  test("an estimate changes nothing, is enough, and one less is not", async () => {
    const { chain, request } = await setUp();
    const before = stateOf(chain, request);
    const { option, limit, used, parts, receipt } = chain.estimate(request);
    expect(stateOf(chain, request)).toEqual(before);
    expect(Object.values(parts).reduce((sum, part) => sum + part)).toBe(used);
    expect(send(chain, { ...request, [option]: limit - 1 }).outcome).not.toBe("success");
    expect(send(chain, { ...request, [option]: limit })).toMatchObject({
      outcome: "success",
      gas: receipt.gas,
      fee: receipt.fee,
    });
  });

  test.each(["jit", "interpreter", "both"])("a mock answers another contract once, under %s", async (engine) => {
    const { chain, request, callee, entry } = await setUp({ engine });
    const handler = vi.fn(() => REPLIES[name]);
    chain.mock(callee, { [entry]: handler });
    const receipt = send(chain, request);
    expect([receipt.outcome, calleeOf(receipt).gas]).toEqual(["success", 0]);
    expect(handler.mock.calls).toEqual([[expect.objectContaining({ entry, sender: chain.addressOf(request.call) })]]);
    if (name === "ontology") expect(receipt.return).toBe("77");
    if (name === "govm") expect(Buffer.from(receipt.return, "hex").toString()).toContain(btoa("77"));
  });

  test("a mock with no code answers contracts and accounts, and can reject", async () => {
    const { chain, to, entry, freeAddress } = await setUp();
    let reply = REPLIES[name];
    chain.mock("fake", () => reply, freeAddress && { address: freeAddress });
    expect(calleeOf(send(chain, to("fake")))).toMatchObject({ name: "fake", entry, outcome: "success" });
    expect(chain.call("fake", "anything")).toMatchObject({ outcome: "success", stateHash: expect.any(String) });
    reply = { reject: -7 };
    expect(calleeOf(send(chain, to("fake"))).outcome).toBe("rejected");
    expect(chain.view("fake", "anything")).toMatchObject({
      outcome: "rejected",
      message: expect.stringContaining("-7"),
    });
  });

  test.each([new RangeError("mine"), new Error("mine")])(
    "a mock's %o changes nothing, and comes out",
    async (error) => {
      const { chain, request, callee } = await setUp();
      const [before, unmocked] = [stateOf(chain, request), chain.snapshot()];
      chain.mock(callee, () => {
        throw error;
      });
      expect(() => send(chain, request)).toThrow(error);
      expect(stateOf(chain, request)).toEqual(before);
      chain.restore(unmocked);
      expect(calleeOf(send(chain, request)).gas).toBeGreaterThan(0);
    },
  );

  test("any address can be given a balance, and send", async () => {
    const { chain, request } = await setUp();
    const sender = createChain({ chain: name, accounts: { stranger: {} } }).addressOf("stranger");
    chain.setBalance(sender, 10n ** 10n);
    chain.setBalance(sender, 10n ** 9n);
    expect(chain.balanceOf(sender)).toBe(10n ** 9n);
    expect(send(chain, { ...request, sender }).trace.sender.address).toBe(sender);
  });

  test("a contract can be the sender, where the chain has room for that", async () => {
    const { chain, request, callee } = await setUp();
    const call = () => send(chain, { ...request, sender: callee });
    if (name === "waves") expect(call).toThrow("cannot be a contract");
    else expect(call().trace.sender.address).toBe(chain.addressOf(callee));
  });
});

describe("a mock", () => {
  test("takes and gives JSON by the schema, and leaves other entrypoints to the code", () => {
    const { chain } = CALLING.concordium();
    chain.mock("token", {
      balanceOf: ({ args }) => ({ return: args.map((_, index) => `${index + 5}`) }),
      mint: () => ({ reject: -42000003, return: { Unauthorized: [] } }),
    });
    const query = { token_id: "", address: account("bob") };
    expect(chain.view("token", "balanceOf", { args: [query, query] }).returnHex).toBe("02000506");
    expect(chain.call("token", "mint", { args: [] })).toMatchObject({ code: -42000003, returnHex: "02" });
    expect(chain.view("token", "totalSupply").return).toBe("1000");
  });

  test("can be a new instance of a module, at an address that later instances step over", () => {
    const { chain } = CALLING.concordium();
    chain.mock("<2,0>", { totalSupply: () => ({ return: "9" }) }, { module: "tokenCode" });
    expect(chain.view("<2,0>", "totalSupply").returnHex).toBe("09");
    expect(chain.init("receiverCode").address).toBe("<3,0>");
  });

  test("speaks the 2018 VM's JSON to a caller of that VM", async () => {
    const chain = createChain({ chain: "ontology", accounts: { alice: {} } });
    const { module } = chain.deploy(await assemble(readFileSync("spec-tests/vectors/ontology/relay.wat", "utf8")));
    chain.init(module, { as: "relay" });
    chain.mock("other", { sub: ({ args: [a, b] }) => ({ return: { type: "int", value: a.value - b.value } }) });
    const args = [9, 4].map((value) => ({ type: "int", value }));
    expect(chain.call("relay", "sub", { args }).return).toEqual({ type: "int", value: "5" });
  });

  test("stands in for a V0 contract", () => {
    const chain = createChain({ chain: "concordium", protocol: 3, accounts: { alice: { balance: 10n ** 9n } } });
    chain.deploy(example("piggy-bank/piggy-bank.wasm"), { as: "code", version: 0 });
    chain.mock("bank", ({ amount }) => (amount > 5n ? { reject: -2 } : {}), { module: "code" });
    expect([5, 6].map((amount) => chain.call("bank", "insert", { amount }).outcome)).toEqual(["success", "rejected"]);
    expect(chain.balanceOf("bank")).toBe(5n);
  });

  test.each([
    [(chain) => () => void chain.call("token", "totalSupply"), "not change it or call into it"],
    [(chain) => () => chain.setTime(1), "not change it or call into it"],
    [() => async () => {}, "must not be async"],
    [() => () => 5, "it must be an object"],
    [() => () => ({ retrun: 5 }), 'Did you mean "return"?'],
    [() => () => ({ return: 5 }), "no schema describes it"],
    [() => () => ({ reject: 3 }), "such a code is negative"],
    [() => ({ acept: () => {} }), 'has no function for "accept"'],
  ])("that is misused says so, and changes nothing (%#)", (make, message) => {
    const { chain, to } = CALLING.concordium();
    chain.mock("fake", make(chain));
    const before = stateOf(chain, to("fake"));
    expect(() => send(chain, to("fake"))).toThrow(message);
    expect(stateOf(chain, to("fake"))).toEqual(before);
  });
});

test("a contract reads the state that a test has set", () => {
  const { chain } = CALLING.ontology();
  const bob = Buffer.from(chain.addressOf("bob"), "hex");
  chain.setState("gold", bob, Uint8Array.of(44, 1, ...Array(14).fill(0)));
  expect(chain.view("gold", "balanceOf", { args: ["bob"] }).return).toBe("300");
  chain.setState("gold", bob, undefined);
  expect(chain.view("gold", "balanceOf", { args: ["bob"] }).return).toBe("0");
});

test("Concordium's estimate has the node's parts, and is above the bill where the last stretch rounds down", () => {
  const { chain } = CALLING.concordium();
  const view = chain.estimate({ view: "token", entry: "totalSupply" });
  expect([view.used, view.limit]).toEqual([398, 399]);
  const { parts } = chain.estimate({ call: "token", entry: "transfer", args: sendTokens(account("bob")) });
  expect(Object.keys(parts)).toEqual(["header", "base", "lookups", "execution", "storage"]);
  expect(() => chain.estimate({ call: "token", entry: "transfer", args: sendTokens(account("bob"), "1001") })).toThrow(
    "InsufficientFunds",
  );
});

test("Waves' estimate is the fuel of the dearest call, since each gets its own", () => {
  const { chain, request } = CALLING.waves();
  const { limit, parts } = chain.estimate(request);
  expect(Object.keys(parts)).toEqual(["shop.buy", "mill.supply"]);
  expect(limit).toBe(Math.max(...Object.values(parts)));
});

test("a snapshot of another chain is refused", () => {
  const [one, other] = [createChain({ chain: "waves" }), createChain({ chain: "waves" })];
  expect(() => one.restore(other.snapshot())).toThrow("not a snapshot of this chain");
  expect(() => one.restore(1)).toThrow("what snapshot() gave");
});
