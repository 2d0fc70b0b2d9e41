// Energy and the order of checks are those of `handleTransferWithSchedule` and `Cost.hs` in Concordium's node.
import { expect, test } from "vitest";
import { account, details, drivers, hex, le, newChain, v1 } from "./testing/driver.ts";

const schedule = (...releases) => releases.map(([time, amount]) => ({ time, amount }));
const send = (chain, releases, more) =>
  chain.submit({ type: "scheduledTransfer", to: "bob", schedule: schedule(...releases), ...more });

test("a scheduled transfer costs 364 NRG a release, and a contract sees each part locked until its time", () => {
  const { chain, view } = drivers([1], { accounts: { carol: { balance: 50, staked: 20 } } });
  const receipt = send(
    chain,
    [
      [1000, 7],
      [2000, 30],
    ],
    { to: "carol", memoHex: "0102" },
  );
  expect(receipt.energy).toBe(160 + (1 + 32 + 4 + 1 + 2 * 16) + 2 * 364);
  for (const [time, locked] of [
    [999, 37],
    [1000, 30],
    [2000, 0],
  ]) {
    chain.setTime(time);
    expect(view([v1.invoke(2, account("carol")), v1.reply(0)]).returnHex).toContain(
      hex(le(87, 8), le(20, 8), le(locked, 8)),
    );
  }
});

test.each([
  [[], {}, "ZeroScheduledAmount"],
  [[[1, 0]], {}, "ZeroScheduledAmount"],
  [
    [
      [9, 1],
      [9, 0],
    ],
    {},
    "FirstScheduledReleaseExpired",
  ],
  [
    [
      [10, 1],
      [10, 0],
    ],
    {},
    "NonIncreasingSchedule",
  ],
  [
    [
      [10, 1],
      [11, 0],
    ],
    {},
    "ZeroScheduledAmount",
  ],
  [
    [
      [10, 2n ** 64n - 1n],
      [11, 1],
    ],
    { energyLimit: 5000 },
    "AmountTooLarge",
  ],
  [[[10, 1]], { to: "alice" }, "ScheduledSelfTransfer"],
])("schedule %# is rejected, and paid for", (releases, more, kind) => {
  const receipt = send(newChain({ time: 10 }), releases, more);
  expect([details(receipt).rejectReason.kind, receipt.energy]).toEqual([kind, 194 + 380 * releases.length]);
});

test("staked coins pay for neither an amount nor a deposit", () => {
  const chain = newChain({ accounts: { carol: { balance: 10_000, staked: 8000, locked: 3000 } } });
  const pay = (amount, energyLimit) =>
    chain.submit({ type: "transfer", sender: "carol", to: "bob", amount, energyLimit });
  expect(pay(0, 2001)).toMatchObject({ outcome: "refused", energy: undefined });
  expect(pay(1500, 501)).toMatchObject({ energy: 501, message: expect.stringContaining("8000 that are staked") });
  expect([pay(998).outcome, chain.balanceOf("carol")]).toEqual(["success", 8000n]);
  expect(() => chain.createAccount("dave", { balance: 1, locked: 2 })).toThrow("locked is a part of its balance");
});

test("registered data costs 300 NRG, and has at most 256 bytes", () => {
  const register = (length) => newChain().submit({ type: "registerData", dataHex: "00".repeat(length) });
  expect([register(256).energy, details(register(257)).rejectReason.kind]).toEqual([719, "SerializationFailure"]);
});

test("a snapshot takes exchange rates back", () => {
  const chain = newChain();
  const fee = () => chain.submit({ type: "transfer", to: "bob", amount: 1 }).fee;
  const before = chain.snapshot();
  chain.submit({ type: "exchangeRates", microCcdPerEuro: 75_000 });
  expect(fee()).toBe(752n);
  chain.restore(before);
  expect(fee()).toBe(501n);
});
