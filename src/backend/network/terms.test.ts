import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { sha256Hex } from "../../common/hash.ts";
import { verifyStore } from "../../entry/backend.ts";
import { developmentKeys } from "../../host/concordium/node/index.ts";
import { accountRequest } from "../../host/concordium/node/operator.ts";
import { payloads, signTransaction } from "../../host/concordium/node/testing/signing.ts";
import { LIMITS } from "../node/index.ts";
import { VERDICT } from "./abci.ts";
import { Application } from "./application.ts";
import { Pulse } from "./pulse.ts";
import { FIRST_GENESIS_STATE, GENESIS_STATE, OPERATOR, replica, TIME as time } from "./testing/replicas.ts";

const maxBytes = 2 ** 22;
const LARGEST = 3_000_000;
const range = (length) => Array.from({ length }, (_, index) => index + 1);
const byOperator = (payload, nonce, energy = 1000) => signTransaction(OPERATOR, payload, { nonce, energy });
const codesOf = ({ results }) => results.map(({ code = 0 }) => code);

function runBlock(each, txs = []) {
  const finalized = each.finalizeBlock({ height: each.info({}).height + 1, time, txs });
  return { ...finalized, ...each.commit({}) };
}

async function propose(each, txs, bytes = maxBytes, offered = txs) {
  for (const tx of txs) await each.checkTx({ tx });
  const proposal = each.prepareProposal({ txs: offered, time, maxBytes: bytes }).txs;
  expect(each.processProposal({ txs: proposal, time }).status).toBe(VERDICT.accept);
  return proposal;
}

test("sixty of the largest limits that go unused share one block with another sender's transfer", async () => {
  const each = replica();
  const other = byOperator(payloads.transfer(each.address, 1n), 1);
  const proposal = await propose(each, [...range(60).map((nonce) => each.transfer(nonce, LARGEST)), other]);
  expect(proposal[0]).toEqual(other);
  expect(codesOf(runBlock(each, proposal))).toEqual(Array(61).fill(0));
});

test("under the first format, a sender that has had a block goes behind one that has not", async () => {
  const each = replica({ state: Buffer.from(JSON.stringify(twoAccounts())) });
  const bob = { address: each.application.running.chain.addressOf("bob"), key: OPERATOR.key };
  const other = signTransaction(bob, payloads.transfer(each.address, 1n), { nonce: 1 });
  const txs = [...range(3).map((nonce) => each.transfer(nonce, LARGEST)), other];
  runBlock(each, await propose(each, txs));
  expect(await propose(each, txs.slice(1))).toEqual([other]);
});

function twoAccounts() {
  const state = JSON.parse(FIRST_GENESIS_STATE);
  return { ...state, accounts: { ...state.accounts, bob: developmentKeys("operator").verifyKey } };
}

test("a sender gets in though CometBFT offers only another's transactions", async () => {
  const each = replica();
  const flood = range(8).map((nonce) => each.transfer(nonce));
  const other = byOperator(payloads.transfer(each.address, 1n), 1);
  const proposal = await propose(each, [...flood, other], 3 * (other.length + 4), flood.slice(0, 3));
  expect(proposal).toEqual([flood[0], other, flood[1]]);
});

test("a sender who fills the mempool shuts no other out", async () => {
  const each = replica();
  const { mempool } = each.application.running;
  const usual = { ...LIMITS };
  onTestFinished(() => void Object.assign(LIMITS, usual));
  LIMITS.pendingTransactions = 10;
  for (const nonce of range(10)) await mempool.submit(each.transfer(nonce));
  await expect(mempool.submit(each.transfer(11))).rejects.toThrow("too many transactions");
  await mempool.submit(byOperator(payloads.transfer(each.address, 1n), 1));
});

test("a block ends once its energy is used, and the rest is sent again", async () => {
  const each = replica();
  // Each byte costs 1 NRG, so six of these use the block's energy.
  const txs = range(8).map((nonce) => each.sign(new Uint8Array(500_000).fill(255), nonce, 600_000));
  expect(codesOf(runBlock(each, await propose(each, txs)))).toEqual([0, 0, 0, 0, 0, 0, 1, 1]);
  expect(each.sent.map((raw) => sha256Hex(raw))).toEqual(txs.slice(6).map((raw) => sha256Hex(raw)));
  expect(codesOf(runBlock(each, txs.slice(6)))).toEqual([0, 0]);
});

test("only the operator adds an account, once, and only for a real key", () => {
  const each = replica();
  const { chain } = each.application.running;
  const [first, second] = ["first", "second"].map((name) => developmentKeys(name).verifyKey);
  const noPoint = `02${"00".repeat(31)}`;
  const requests = [first, first, noPoint, "00"].map((key, index) => byOperator(accountRequest(key), index + 1));
  expect(codesOf(runBlock(each, [...requests, each.sign(accountRequest(second), 1)]))).toEqual(Array(5).fill(0));
  expect(chain.balanceOf(`key-${first}`)).toBe(10n ** 12n);
  for (const key of [second, noPoint]) expect(chain.world.names.find("account", `key-${key}`)).toBeUndefined();
});

test("a network of the first format refuses the newer payloads, and changes its hash with every block", () => {
  const each = replica({ state: FIRST_GENESIS_STATE });
  const refused = runBlock(each, [each.sign(accountRequest("00"), 1)]);
  expect([codesOf(refused), refused.retainHeight]).toEqual([[1], 0]);
  expect(runBlock(each).hash).not.toEqual(refused.hash);
});

test("empty blocks repeat the hash, over a restart too, and a snapshot waits for a block that does not", async () => {
  const [each, joiner] = [replica({ snapshotInterval: 3 }), replica({ hasGenesis: false })];
  const { hash } = runBlock(each, [each.transfer(1)]);
  runBlock(each);
  await each.restart();
  expect(each.info({}).hash).toEqual(hash);
  const hashes = range(8).map(() => runBlock(each).hash);
  expect(hashes.map((later) => later.equals(hash))).toEqual([...Array(7).fill(true), false]);
  const snapshot = await vi.waitUntil(() => each.listSnapshots({}).snapshots[0], 10_000);
  joiner.offerSnapshot({ snapshot, hash: hashes.at(-1) });
  joiner.applySnapshotChunk({ index: 0, ...each.loadSnapshotChunk({ height: 10, index: 0 }) });
  expect(existsSync(path.join(joiner.home, "state-incoming"))).toBe(false);
  for (const txs of [[], [each.transfer(2)]]) expect(runBlock(joiner, txs)).toEqual(runBlock(each, txs));
});

test("a snapshot of several chunks goes to disk as it comes, and leaves nothing if it is given up", async () => {
  const [each, joiner] = [replica({ snapshotInterval: 1 }), replica({ hasGenesis: false })];
  const { chain } = each.application.running;
  chain.hold();
  const bulk = chain.world.state.table({ name: "bulk" });
  chain.change(() => range(5).forEach((key) => bulk.set(String(key), new Uint8Array(600_000).fill(key))));
  const { hash } = runBlock(each, [each.transfer(1)]);
  const snapshot = await vi.waitUntil(() => each.listSnapshots({}).snapshots[0], 10_000);
  const apply = (index) => joiner.applySnapshotChunk({ index, ...each.loadSnapshotChunk({ height: 1, index }) }).result;
  const incoming = path.join(joiner.home, "state-incoming");
  joiner.offerSnapshot({ snapshot, hash });
  apply(0);
  expect(statSync(path.join(incoming, "state.mdb")).size).toBeGreaterThan(2 ** 20);
  await joiner.restart();
  expect([existsSync(incoming), joiner.application.running]).toEqual([false, undefined]);
  joiner.offerSnapshot({ snapshot, hash });
  expect([2, 0, 1].map(apply)).toEqual(Array(snapshot.chunks).fill(VERDICT.accept));
  expect(joiner.info({})).toEqual(each.info({}));
});

test.each([
  ["first", FIRST_GENESIS_STATE],
  ["present", GENESIS_STATE],
])("under the %s format, pruning keeps the number of rows level, and changes no hash", (_format, state) => {
  const [pruned, whole] = [replica({ state, keepBlocks: 3 }), replica({ state })];
  const { machine, chain } = pruned.application.running;
  const counts = range(12).map((nonce) => {
    const { hash, retainHeight } = runBlock(pruned, [pruned.transfer(nonce)]);
    expect([hash, retainHeight]).toEqual([runBlock(whole, [whole.transfer(nonce)]).hash, nonce > 3 ? nonce - 2 : 0]);
    return [...chain.store.rows()].length;
  });
  expect(new Set(counts.slice(4)).size).toBe(1);
  expect([9, 10].map((nonce) => machine.outcome(sha256Hex(pruned.transfer(nonce)))?.header.height)).toEqual([
    undefined,
    10,
  ]);
  expect(verifyStore(path.join(pruned.home, "state")).problems).toEqual([]);
});

test("a replica refuses a genesis of another application version than its state", async () => {
  const { application, home } = replica({ state: FIRST_GENESIS_STATE });
  await application.close();
  expect(() => new Application(home, { ...application.options, applicationVersion: 1 })).toThrow(
    "is of application version 0, and the genesis states 1",
  );
});

test("health allows for a rest, but not while a transaction waits", () => {
  let now = 0;
  const pulse = new Pulse({ interval: 200, idleInterval: 30_000 }, () => now);
  const problemAt = (time) => ((now = time), pulse.problem());
  expect(problemAt(0)).toContain("not caught up");
  pulse.isCaughtUp = true;
  expect([problemAt(45_000), problemAt(46_000)]).toEqual([undefined, expect.stringContaining("for 46 s")]);
  pulse.noteBlock(false);
  expect(pulse.needsFreshTime).toBe(false);
  now = 50_000;
  pulse.noteWork();
  expect(pulse.needsFreshTime).toBe(true);
  expect([problemAt(65_000), problemAt(66_000)]).toEqual([undefined, expect.stringContaining("halted")]);
  pulse.noteBlock(true);
  expect([problemAt(70_000), pulse.needsFreshTime]).toEqual([undefined, false]);
});
