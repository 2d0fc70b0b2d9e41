import { describe, expect, test } from "vitest";
import "../../../vitest.ts";
import { account, CALLING, send, sendTokens } from "../trace/testing/contracts.ts";

const transfer = (to, amount) => CALLING.concordium().chain.call("token", "transfer", { args: sendTokens(to, amount) });
const sent = transfer({ Contract: ["receiver", "accept"] });
const overdrawn = transfer(account("bob"), "1001");

test("outcomes", () => {
  expect(sent).toSucceed();
  expect(overdrawn).not.toSucceed();
  expect(overdrawn).toHaveOutcome("rejected");
  expect(overdrawn).not.toHaveOutcome("trapped");
});

test("rejections, by code, message or decoded error", () => {
  for (const right of [undefined, -42000002, "InsufficientFunds", /funds/i, { error: { InsufficientFunds: [] } }]) {
    expect(overdrawn).toBeRejected(right);
    expect(sent).not.toBeRejected(right);
  }
  for (const wrong of [-1, "Unauthorized", /^funds/, { code: -42000002, error: { Unauthorized: [] } }]) {
    expect(overdrawn).not.toBeRejected(wrong);
  }
});

test("events, in part and in order", () => {
  const [first, second] = [{ address: "token", value: { Transfer: { amount: 40 } } }, { address: "<1,0>" }];
  expect(sent).toEmit();
  expect(sent).toEmit(second);
  expect(sent).toEmit(first, second);
  expect(sent).not.toEmit(second, first);
  expect(sent).not.toEmit(first, first);
  expect(overdrawn).not.toEmit();
  expect(() => expect(sent).toEmit({ value: { Transfer: { amount: 41 } } })).toThrow(
    'event 0: value.Transfer.amount: expected 41, got "40"',
  );
});

test("balance changes, with and without the fee", () => {
  const waves = CALLING.waves();
  const buy = () => send(waves.chain, waves.request);
  expect(buy).toChangeBalances(waves.chain, { alice: -300, shop: 150n, mill: "150" });
  expect(() => expect(buy).toChangeBalances(waves.chain, { mill: 1 })).toThrow("mill: expected a change of 1, got 150");
  const { chain, request } = CALLING.concordium();
  expect(() => send(chain, request)).toChangeBalances(chain, { alice: 0, bob: 0 });
  const { fee } = chain.estimate(request).receipt;
  expect(() => send(chain, request)).toChangeBalances(chain, { alice: -fee }, { includeFee: true });
});

test("a failure prints the call tree, though nobody asked for tracing", () => {
  const refused = transfer({ Contract: ["receiver", "refuse"] });
  expect(() => expect(refused).toSucceed()).toThrow(/to succeed\n.*rejected \(-3\)[^]*├─ receiver\.refuse from token/);
  expect(() => expect(sent).not.toSucceed()).toThrow(/not to succeed[^]*receiver\.accept/);
});

test("a misuse fails under `not` too", () => {
  expect(() => expect({}).not.toSucceed()).toThrow("takes a receipt");
  expect(() => expect(sent).not.toHaveOutcome("ok")).toThrow("one of success");
  expect(() => expect(sent).not.toEmit({ Transfer: {} })).toThrow("address, hex, value");
});

describe("each matcher fails", () => {
  const { chain, request } = CALLING.waves();
  const buy = () => send(chain, request);

  test.each([
    ["toSucceed", overdrawn, sent, []],
    ["toHaveOutcome", sent, overdrawn, ["rejected"]],
    ["toBeRejected", sent, overdrawn, [{ error: { InsufficientFunds: [] } }]],
    ["toEmit", overdrawn, sent, [{ value: { Transfer: { from: account("alice") } } }]],
    ["toChangeBalances", () => chain.view("shop", "none"), buy, [chain, { mill: 150 }]],
  ])("%s, plain and negated", (matcher, untrue, holding, given) => {
    expect(() => expect(untrue)[matcher](...given)).toThrow(/^expected the transaction to /);
    expect(() => expect(holding).not[matcher](...given)).toThrow(/^expected the transaction not to /);
    expect(untrue).not[matcher](...given);
    expect(holding)[matcher](...given);
  });
});

test.each([
  { to: { Contract: ["receiver"] } },
  { to: { Contract: ["<1,0>"] } },
  { from: account("alice"), token_id: new Uint8Array(), amount: 40n },
  expect.anything(),
  { amount: expect.stringMatching(/^4/) },
  { amount: /^4/ },
  expect.objectContaining({ from: { Account: expect.arrayContaining(["alice"]) } }),
  expect.not.objectContaining({ from: account("bob") }),
])("a pattern with names or asymmetric matchers holds, and so its negation fails: %#", (Transfer) => {
  expect(sent).toEmit({ value: { Transfer } });
  expect(() => expect(sent).not.toEmit({ value: { Transfer } })).toThrow("not to emit");
});

test.each([
  { from: account("bob") },
  { amount: expect.any(Number) },
  expect.objectContaining({ from: account("bob") }),
])("such a pattern can also fail: %#", (Transfer) => {
  expect(() => expect(sent).toEmit({ value: { Transfer } })).toThrow("event 0: value.Transfer");
  expect(sent).not.toEmit({ value: { Transfer } });
});

test.each([
  [{ value: { Transferr: {} } }, 'value has no variant "Transferr". Did you mean "Transfer"?'],
  [{ value: { Transfer: { ammount: 1 } } }, 'value.Transfer has no field "ammount"'],
  [{ value: { Transfer: { amount: true } } }, "value.Transfer.amount is of the type"],
  [{ value: { Transfer: { amount: -1 } } }, "and never -1"],
  [{ value: { Transfer: { from: { Account: "bob" } } } }, "value.Transfer.from.Account is a list of 1"],
  [{ value: { Transfer: { from: account("bobb") } } }, 'and never "bobb"'],
  [{ value: { Transfer: {}, Mint: {} } }, "value is one variant"],
  [{ value: expect.objectContaining({ Mnit: expect.anything() }) }, 'no variant "Mnit"'],
  [expect.objectContaining({ value: { Mnit: {} } }), 'no variant "Mnit"'],
  [{ address: "receiver", value: {} }, "no schema describes value"],
  [{ address: "tokn" }, 'there is no instance "tokn"'],
  [{ hex: "abc" }, "hex is"],
])("a negated pattern that could never match throws: %j", (pattern, reason) => {
  expect(() => expect(sent).not.toEmit(pattern)).toThrow(reason);
});

test("so does a negated error that the entrypoint does not have, whether it failed or not", () => {
  for (const receipt of [sent, overdrawn]) {
    expect(() => expect(receipt).not.toBeRejected({ error: { InsufficentFunds: [] } })).toThrow("could never match");
  }
});
