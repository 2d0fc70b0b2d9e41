import { expect, onTestFinished, test, vi } from "vitest";
import { LIMITS } from "../node/index.ts";
import { VERDICT } from "./abci.ts";
import { FIRST_GENESIS_STATE, replica, TIME as time } from "./testing/replicas.ts";

const later = () => Date.now() + 10_000;

test("transactions behind a gap are cleared away once they crowd out others, and cost no energy", async () => {
  const { checkTx, transfer, prepareProposal, processProposal, finalizeBlock } = replica();
  const txs = [1, 3, 4, 5].map((nonce) => transfer(nonce, 3_000_000));
  for (const tx of txs) await checkTx({ tx });
  const bytes = txs.length * (txs[0].length + 4);
  expect(prepareProposal({ txs, time, maxBytes: 10 * bytes }).txs).toEqual([txs[0]]);
  expect(prepareProposal({ txs, time, maxBytes: bytes }).txs).toEqual(txs);
  expect(processProposal({ txs, time }).status).toBe(VERDICT.accept);
  expect(finalizeBlock({ height: 1, time, txs }).results.map(({ code = 0 }) => code)).toEqual([0, 1, 1, 1]);
});

test("a transaction behind a gap is cleared away in the end, so that the network can rest", async () => {
  const { checkTx, transfer, prepareProposal } = replica();
  const [kept, dropped] = [transfer(2), transfer(3)];
  await checkTx({ tx: kept });
  const propose = () => prepareProposal({ txs: [kept, dropped], time, maxBytes: 2 ** 22 }).txs;
  expect(propose()).toEqual([dropped]);
  vi.setSystemTime(later());
  onTestFinished(() => void vi.useRealTimers());
  expect(propose()).toEqual([kept, dropped]);
});

test("each of two transactions with one nonce counts, since the first may be refused", () => {
  const { transfer, processProposal } = replica({ state: FIRST_GENESIS_STATE });
  const txs = [transfer(1), transfer(2, 2_000_000), transfer(2, 2_000_001)];
  expect(processProposal({ txs, time }).status).toBe(VERDICT.rejectProposal);
});

test.each([
  [
    [2, 3],
    [1, 2, 3],
  ],
  [
    [3, 2, 1],
    [2, 3],
  ],
  [[1, 3, 2], [3]],
  [[2, 1, 2, 3], []],
])("after a block with the nonces %j, %j are sent again", async (inBlock, again) => {
  const { application, sent, transfer, finalizeBlock, commit } = replica();
  const { mempool } = application.running;
  for (const nonce of [1, 2, 3]) await mempool.check(transfer(nonce));
  finalizeBlock({ height: 1, time, txs: inBlock.map((nonce) => transfer(nonce)) });
  commit({});
  mempool.resend(later());
  expect(sent).toEqual(again.map((nonce) => transfer(nonce)));
});

test.each([
  ["pendingTransactions", () => 4],
  ["pendingBytes", (length) => 4 * length],
])("transactions behind a gap cannot use up %s", async (limit, valueFor) => {
  const { application, transfer, finalizeBlock, commit } = replica();
  const { mempool } = application.running;
  const usual = { ...LIMITS };
  onTestFinished(() => void Object.assign(LIMITS, usual));
  LIMITS[limit] = valueFor(transfer(1).length);
  for (const nonce of [1, 3, 4, 5]) await mempool.check(transfer(nonce));
  await expect(mempool.submit(transfer(2))).rejects.toThrow("too many transactions");
  finalizeBlock({ height: 1, time, txs: [] });
  commit({});
  expect(mempool.size).toBe(1);
  for (const nonce of [2, 3]) await mempool.submit(transfer(nonce));
});
