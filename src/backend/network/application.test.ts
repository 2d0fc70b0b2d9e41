import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { sha256 } from "../../common/hash.ts";
import { DATA_CODEC } from "../../state/index.ts";
import { developmentKeys, privateKeyOf } from "../node/concordium/index.ts";
import { payloads, signTransaction } from "../node/concordium/testing/signing.ts";
import { VERDICT } from "./abci.ts";
import { Application } from "./application.ts";
import { makeGenesis } from "./genesis.ts";
import { indexed } from "./state-hash.ts";

const time = { seconds: 1000, nanos: 0 };
const keys = developmentKeys("alice");

function replica(hasGenesis = true) {
  const home = mkdtempSync(path.join(tmpdir(), "tollway-replica-"));
  const sent = [];
  const application = new Application(home, { snapshotInterval: 1, broadcast: (raw) => sent.push(raw), warn() {} });
  onTestFinished(async () => {
    const height = application.running?.machine.head.height;
    if (hasGenesis && height) await vi.waitUntil(() => application.handlers.listSnapshots({}).snapshots.length, 10_000);
    await application.running?.chain.close();
    rmSync(home, { recursive: true });
  });
  const state = Buffer.from(JSON.stringify(makeGenesis("concordium", [], { alice: keys.verifyKey }).app_state));
  if (hasGenesis) application.handlers.initChain({ state, time });
  const transfer = (nonce, energy = 1000) => {
    const address = application.running.chain.addressOf("alice");
    return signTransaction({ address, key: privateKeyOf(keys.signKey) }, payloads.transfer(address, 1n), {
      nonce,
      energy,
    });
  };
  return { application, sent, transfer, ...application.handlers };
}

test("the hash that is kept up is that of all rows, and shows only after Commit", () => {
  const { application, transfer, finalizeBlock, commit, info } = replica();
  const before = info({});
  const { hash, results } = finalizeBlock({ height: 1, time, txs: [transfer(1), transfer(1), Buffer.of(9)] });
  expect(results.map(({ code = 0 }) => code)).toEqual([0, 1, 1]);
  expect(info({})).toEqual(before);
  commit({});
  expect(hash).not.toEqual(before.hash);
  expect(info({})).toEqual({ height: 1, hash: indexed([...application.running.chain.rows()]).hash });
});

test("proposals go by nonce, and are bounded by energy", () => {
  const { transfer, prepareProposal, processProposal } = replica();
  const [first, second, third] = [1, 2, 3].map((nonce) => transfer(nonce, 1_400_000));
  expect(prepareProposal({ txs: [third, second, first], time }).txs).toEqual([first, second]);
  expect(processProposal({ txs: [first, second], time }).status).toBe(VERDICT.accept);
  expect(processProposal({ txs: [first, second, third], time }).status).toBe(VERDICT.rejectProposal);
});

test("a transaction is sent again until it is in a block", async () => {
  const { application, sent, transfer, finalizeBlock, commit } = replica();
  const { mempool } = application.running;
  await mempool.submit(transfer(1));
  mempool.resend(Date.now() + 10_000);
  finalizeBlock({ height: 1, time, txs: [transfer(1)] });
  commit({});
  mempool.resend(Date.now() + 20_000);
  expect(sent).toEqual([transfer(1), transfer(1)]);
});

test("a snapshot is believed only if its rows give the trusted hash", async () => {
  const [source, joiner] = [replica(), replica(false)];
  const { hash } = source.finalizeBlock({ height: 1, time, txs: [source.transfer(1)] });
  source.commit({});
  const snapshot = await vi.waitUntil(() => source.listSnapshots({}).snapshots[0], 10_000);
  const { chunk } = source.loadSnapshotChunk({ height: 1, index: 0 });
  const offer = (bytes, metadata = sha256(bytes)) => {
    joiner.offerSnapshot({ snapshot: { ...snapshot, metadata }, hash });
    return joiner.applySnapshotChunk({ index: 0, chunk: bytes, sender: "peer" }).result;
  };
  const rows = DATA_CODEC.decode(chunk);
  expect(offer(Buffer.of(1), snapshot.metadata)).toBe(VERDICT.retryChunk);
  for (const wrong of [rows.slice(1), [...rows, ["archive-node-places/", "x", Buffer.of(1)]], 7]) {
    expect(offer(DATA_CODEC.encode(wrong))).toBe(VERDICT.rejectSnapshot);
  }
  expect(joiner.application.running).toBeUndefined();
  expect(offer(chunk)).toBe(VERDICT.accept);
  const next = { height: 2, time, txs: [source.transfer(2)] };
  expect(joiner.finalizeBlock(next)).toEqual(source.finalizeBlock(next));
});
