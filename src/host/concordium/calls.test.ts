// The expected values are worked out from the node's rules, for cases that its testing library gets wrong or cannot run.
import { generateKeyPairSync, sign } from "node:crypto";
import { describe, expect, test } from "vitest";
import { account, alias, bytes, contract, details, drivers, failure, hex, keysOf, kinds } from "./testing/driver.ts";
import { le, moduleFile, RICH, success, text, v1 } from "./testing/driver.ts";

describe("rollback", () => {
  test("a callee that fails after a successful call of its own leaves nothing", () => {
    const { chain, call } = drivers([1, 1, 1]);
    const callee = [v1.create("b"), v1.log("b"), v1.call(2, [v1.create("c")], 7), v1.finish(-1)];
    const receipt = call([v1.create("a"), v1.call(1, callee, 5)]);
    expect(["<0,0>", "<1,0>", "<2,0>"].map((at) => [keysOf(chain, at), chain.balanceOf(at)])).toEqual([
      [["a"], 100n],
      [[], 100n],
      [[], 100n],
    ]);
    expect([kinds(receipt), receipt.events]).toEqual([["Interrupted", "Resumed", "Updated"], []]);
  });

  test("a failed call by a re-entrant frame that has changed nothing is undone", () => {
    const { chain, call } = drivers([1]);
    call([v1.create("a"), v1.call(0, [v1.call(0, [v1.create("b"), v1.trap]), v1.create("c")])]);
    expect(keysOf(chain, "<0,0>")).toEqual(["a", "c"]);
  });

  test.each([
    [6, ["a"]],
    [5, ["a", "b"]],
  ])("under protocol %i, a re-entrant frame that is interrupted, writes and fails leaves %j", (protocol, keys) => {
    const { chain, call } = drivers([1], { protocol });
    call([v1.create("a"), v1.call(0, [v1.transfer(account("bob"), 0), v1.create("b"), v1.trap])]);
    expect(keysOf(chain, "<0,0>")).toEqual(keys);
  });
});

describe("two failures at once", () => {
  test("a transfer misses the funds before the account", () => {
    expect(drivers([1]).call([v1.transfer(account("nobody"), 101)]).returnHex).toBe(hex(failure(1)));
  });

  test("a call misses the entrypoint before the funds", () => {
    expect(drivers([1, 1]).call([v1.call(1, [], 101, "absent")]).returnHex).toBe(hex(failure(4)));
  });
});

test("a view misses the funds before the entrypoint, and an update after it", () => {
  const { chain } = drivers([1], { accounts: { poor: { balance: 5000 } } });
  const options = { sender: "poor", amount: 9000, energyLimit: 1000 };
  const reasons = ["view", "call"].map((kind) => details(chain[kind]("<0,0>", "absent", options)).rejectReason.kind);
  expect(reasons).toEqual(["AmountTooLarge", "InvalidReceiveMethod"]);
});

test("a fallback that is called by a name of over 100 characters takes the whole limit", () => {
  const { chain, call } = drivers([1]);
  chain.init("v1", { contract: "open" });
  const callBy = (length) => call([v1.call(1, [], 0, "x".repeat(length - "open.".length))], { energyLimit: 9000 });
  expect(callBy(100).returnHex).toBe(hex(success(1)));
  expect(callBy(101)).toMatchObject({ outcome: "out-of-gas", energy: 9000 });
});

test("a view that reaches its gas limit pays for the state that its first frame published", () => {
  const { view } = drivers([1, 1]);
  const costly = [v1.create("inner"), v1.invoke(4), v1.log("x".repeat(500))];
  const receipt = view([v1.create("k"), v1.call(1, costly)], { gasLimit: 400_000 });
  expect([receipt.outcome, receipt.gas, details(receipt).energy.storage]).toEqual(["out-of-gas", 400_000, 1 + 2 + 32]);
});

describe("balances", () => {
  test("a contract that sends itself coins sees them twice until it resumes with a success", () => {
    const inner = [
      v1.balance,
      v1.transfer(account("nobody"), 0),
      v1.balance,
      v1.transfer(account("bob"), 0),
      v1.balance,
    ];
    const seen = bytes(le(130, 8), failure(2), le(130, 8), success(), le(100, 8));
    const { returnHex } = drivers([1]).call([v1.call(0, inner, 30), v1.reply(0)]);
    expect(returnHex).toBe(hex(success(1), le(seen.length, 4), seen));
  });

  const balanceReply = (total) => hex(success(1), le(24, 4), le(total, 8), le(0, 8), le(0, 8));

  test("the payer lacks the deposit under any alias, but not in a view", () => {
    const { call, view } = drivers([1]);
    const query = [v1.invoke(2, alias("bob")), v1.reply(0)];
    const options = { sender: "bob", amount: 5, energyLimit: 9000 };
    expect(view(query, options).returnHex).toBe(balanceReply(RICH - 5n));
    expect(call(query, options).returnHex).toBe(balanceReply(RICH - 9005n));
  });

  test("an account that the transaction has paid shows its new total", () => {
    const { returnHex } = drivers([1]).call([v1.transfer(alias("bob"), 9), v1.invoke(2, account("bob")), v1.reply(1)]);
    expect(returnHex).toBe(hex(success()) + balanceReply(RICH + 9n));
  });

  test("an alias sends under its own address, and its account pays", () => {
    const { chain, call } = drivers([1]);
    const receipt = call([v1.sender], { sender: text(alias("bob")), amount: 3 });
    expect([receipt.returnHex, chain.balanceOf("bob")]).toEqual([hex(0, alias("bob")), RICH - 3n - receipt.fee]);
  });

  test("an alias has the balance of its account", () => {
    expect(drivers([1]).chain.balanceOf(text(alias("bob")))).toBe(RICH);
  });

  test("a view needs no funds", () => {
    expect(drivers([1], { accounts: { poor: {} } }).view([], { sender: "poor" }).outcome).toBe("success");
  });
});

describe("upgrades", () => {
  test("a second one in a frame is still from the frame's module", () => {
    const { chain, call } = drivers([1]);
    const first = chain.versionsOf("<0,0>")[0].module;
    const next = chain.deploy(moduleFile("driver-next")).module;
    const { trace } = details(call([v1.upgrade(next), v1.upgrade(first)]));
    expect(trace.filter(({ kind }) => kind === "Upgraded").map(({ from, to }) => [from, to])).toEqual([
      [first, next],
      [first, first],
    ]);
  });

  test("one to a V0 module fails before the lookup", () => {
    const { chain, call } = drivers([1, 0]);
    const receipt = call([v1.upgrade(chain.versionsOf("<1,0>")[0].module)]);
    expect(receipt.returnHex).toBe(hex(failure(9)));
    expect(details(receipt).energy).toMatchObject({
      base: 600,
      lookups: Math.floor(moduleFile("driver").length / 500),
    });
  });

  test("an instance with pending changes has its module reference", () => {
    const { chain, call } = drivers([1]);
    const { returnHex } = call([v1.create("a"), v1.invoke(7, contract(0)), v1.reply(1)], { amount: 1 });
    expect(returnHex).toBe(hex(le(0, 8), success(1), le(32, 4)) + chain.versionsOf("<0,0>")[0].module);
  });
});

describe("before protocol 7", () => {
  test("a lookup costs a fiftieth of the module's size", () => {
    const receipt = drivers([1, 1], { protocol: 6 }).call([v1.call(1, [], 4)]);
    expect(details(receipt).energy).toMatchObject({
      base: 600,
      lookups: 2 * Math.floor(moduleFile("driver").length / 50),
    });
  });

  test.each([
    [4, ["Updated"], 0],
    [5, ["Interrupted", "Resumed", "Updated"], 1],
  ])("under protocol %i a call to a missing contract leaves %j", (protocol, trace, events) => {
    const receipt = drivers([1], { protocol }).call([v1.log("x"), v1.call(9, [])]);
    expect([kinds(receipt), receipt.events.length]).toEqual([trace, events]);
  });
});

test("a contract that sends has the policies of its owner", () => {
  const policies = [
    { identityProvider: 7, createdAt: "202001", validTo: "203012", attributes: { nationality: "DK", sex: "1" } },
  ];
  const { call } = drivers([1, 1], { accounts: { alice: { balance: RICH, policies } } });
  const dates = [Date.parse("2020-01-01"), Date.parse("2031-01-01")].map((time) => le(time, 8));
  const section = bytes(le(1, 2), le(29, 2), le(7, 4), dates, le(2, 2), 2, 1, "1", 5, 2, "DK");
  const { returnHex } = call([v1.call(1, [v1.policies(33)]), v1.reply(0)], { sender: "bob" });
  expect(returnHex).toBe(hex(success(1), le(37, 4), le(33, 4), section));
});

describe("account keys", () => {
  const pairs = [0, 1, 2].map(() => generateKeyPairSync("ed25519"));
  const keys = pairs.map(({ publicKey }) => Buffer.from(publicKey.export({ format: "jwk" }).x, "base64url"));
  const credentials = {
    0: { threshold: 2, keys: { 0: hex(keys[0]), 3: hex(keys[1]) } },
    4: { keys: { 1: hex(keys[2]) } },
  };
  const { view } = drivers([1], { accounts: { bob: { keys: { credentials } } } });
  const DATA = "twenty-five bytes of data";
  const by = (index, pair, data = DATA) => [index, 0, sign(null, bytes(data), pairs[pair].privateKey)];
  const signed = (...rest) => [le(DATA.length, 4), DATA, rest];

  test("are given with their thresholds, for 3 NRG each", () => {
    const receipt = view([v1.invoke(6, account("bob")), v1.reply(0)]);
    const data = bytes(2, [0, 2, 0, 0, keys[0], 3, 0, keys[1], 2], [4, 1, 1, 0, keys[2], 1], 1);
    expect([receipt.returnHex, details(receipt).energy.base]).toEqual([hex(success(1), le(data.length, 4), data), 509]);
  });

  test.each([
    ["a credential's threshold", signed(1, 0, 2, by(0, 0), by(3, 1)), 0, 2],
    ["bytes after the signatures", signed(1, 4, 1, by(1, 2), 99), 0, 1],
    ["too few keys", signed(1, 0, 1, by(0, 0)), 11, 1],
    ["no credential", signed(0), 11, 0],
    ["an unknown key", signed(1, 4, 2, by(1, 2), by(2, 2)), 11, 2],
    ["a wrong signature beside enough right ones", signed(2, 0, 2, by(0, 0), by(3, 1), 4, 1, by(1, 2, "x")), 11, 3],
    ["keys out of order", signed(1, 0, 2, by(3, 1), by(0, 0)), 10, 0],
    ["a signature cut short", signed(1, 4, 1, 1, 0, "short"), 10, 0],
    ["a data length past the end", [le(1000, 4), DATA], 10, 0],
  ])("a signature check with %s", (_name, payload, code, paidFor) => {
    const receipt = view([v1.invoke(5, account("bob"), payload)]);
    expect([receipt.returnHex, details(receipt).energy.base]).toEqual([hex(failure(code)), 500 + 102 * paidFor]);
  });
});

test("the call tree keeps a frame that was rolled back, with its writes", () => {
  const receipt = drivers([1, 1], { trace: true }).call([
    v1.call(1, [v1.create("k"), v1.write(0, "v"), v1.finish(-2)]),
  ]);
  expect(receipt.frames[0].steps).toMatchObject([
    {
      address: "<1,0>",
      steps: [{ kind: "write", key: Uint8Array.of(0x6b), value: Uint8Array.of(0x76) }],
      end: { outcome: "rejected", code: -2 },
    },
  ]);
});
