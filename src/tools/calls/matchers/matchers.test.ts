import { expect, test } from "vitest";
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
