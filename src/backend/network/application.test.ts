import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { sha256 } from "../../common/hash.ts";
import { verifyStore } from "../../entry/backend.ts";
import { payloads } from "../../host/concordium/node/testing/signing.ts";
import { TOKEN_INIT, TOKEN_MODULE, tokenParameters } from "../../host/concordium/node/testing/token.ts";
import { DiskStore } from "../../state/disk/index.ts";
import { DATA_CODEC } from "../../state/index.ts";
import { indexed } from "../application-hash.ts";
import { seeded } from "../testing/workloads.ts";
import { VERDICT } from "./abci.ts";
import { FIRST_GENESIS_STATE, GENESIS_STATE, replica, TIME as time } from "./testing/replicas.ts";

test("the hash that is kept up is that of all rows, and shows only after Commit", () => {
  const { application, transfer, finalizeBlock, commit, info } = replica();
  const before = info({});
  const { hash, results } = finalizeBlock({ height: 1, time, txs: [transfer(1), transfer(1), Buffer.of(9)] });
  expect(results.map(({ code = 0 }) => code)).toEqual([0, 1, 1]);
  expect(info({})).toEqual(before);
  commit({});
  expect(hash).not.toEqual(before.hash);
  expect(info({})).toMatchObject({ height: 1, hash: indexed([...application.running.chain.rows()]).hash });
});

test("under the first genesis format, proposals go by nonce, and are bounded by energy limits", () => {
  const { transfer, prepareProposal, processProposal } = replica({ state: FIRST_GENESIS_STATE });
  const [first, second, third] = [1, 2, 3].map((nonce) => transfer(nonce, 1_400_000));
  expect(prepareProposal({ txs: [third, second, first], time, maxBytes: 2 ** 22 }).txs).toEqual([first, second]);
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
  const [source, joiner] = [replica({ snapshotInterval: 1 }), replica({ hasGenesis: false })];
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

test("replicas agree on any bytes, whatever they have checked, been asked or been restarted for", async () => {
  const [checking, restarted] = [replica({ workers: 2 }), replica({ engine: "interpreter" })];
  const { address, sign } = checking;
  const code = readFileSync(path.join(import.meta.dirname, "../../../examples/token/token.wasm.v1"));
  const kinds = [
    payloads.transfer(address, 1n),
    payloads.init(TOKEN_MODULE, "token", TOKEN_INIT),
    payloads.update("<0,0>", "token.transfer", tokenParameters.transfer(address, address)),
    payloads.update("<0,0>", "token.balanceOf", tokenParameters.balanceOf(address)),
    payloads.deploy(Uint8Array.of(0, 0, 0, 1, 0, 0, 0, 8, 0, 97, 115, 109, 1, 0, 0, 0)),
  ];
  const pick = seeded(1);
  const spoil = (bytes) =>
    pick(4) === 0 ? bytes.slice(0, pick(bytes.length)) : bytes.with(pick(bytes.length), [0, 255, pick(256)][pick(3)]);
  const codes = new Set();
  for (let height = 1; height <= 8; height++) {
    let nonce = checking.application.running.machine.nextNonce(address);
    const txs = height === 1 ? [sign(payloads.deploy(code), nonce++, 1_000_000), sign(kinds[1], nonce++, 9000)] : [];
    while (txs.length < 120) {
      const payload = kinds[pick(kinds.length)];
      const spoilt = sign(spoil(payload), nonce, 5000);
      txs.push(spoil(sign(payload, nonce, 5000)), spoilt, sign(payload, nonce + pick(2), 5000));
      txs.push(sign(payload, nonce++, 5000));
    }
    await Promise.all(txs.map((tx) => checking.checkTx({ tx })));
    const block = { height, time, txs };
    const proposed = checking.prepareProposal({ ...block, maxBytes: 2 ** 22 }).txs;
    expect(restarted.processProposal({ time, txs: proposed }).status).toBe(VERDICT.accept);
    checking.finalizeBlock({ ...block, txs: proposed });
    const outcome = checking.finalizeBlock(block);
    const { machine } = checking.application.running;
    expect(machine.at(height - 1, () => machine.chain.block.height)).toBe(height);
    expect(restarted.finalizeBlock(block)).toEqual(outcome);
    for (const each of [checking, restarted]) each.commit({});
    await restarted.restart();
    expect([checking.info({}), restarted.info({})]).toEqual(
      Array(2).fill({ height, hash: outcome.hash, applicationVersion: 1 }),
    );
    for (const { code = 0 } of outcome.results) codes.add(code);
  }
  expect(codes).toEqual(new Set([0, 1]));
  expect(verifyStore(path.join(checking.home, "state"))).toMatchObject({ height: 9, problems: [] });
});

test("a state from another genesis is refused", async () => {
  const { initChain, info, restart } = replica();
  await restart();
  expect(initChain({ state: GENESIS_STATE, time }).hash).toEqual(info({}).hash);
  expect(() => initChain({ state: GENESIS_STATE, time: { seconds: 7, nanos: 0 } })).toThrow("from another genesis");
});

test.each([
  ["changed", (row) => ({ ...row, value: DATA_CODEC.encode(5n) })],
  ["missing", (row) => ({ ...row, value: undefined })],
  ["added", (row) => ({ ...row, key: "stranger" })],
])("verifying a replica's store finds a balance that is %s", async (_what, change) => {
  const { application, home } = replica();
  await application.running.chain.close();
  const db = path.join(home, "state");
  expect(verifyStore(db).problems).toEqual([]);
  const store = DiskStore.open(db);
  store.write([change([...store.rows()].find(({ table }) => table === "balances/"))]);
  store.close();
  expect(verifyStore(db).problems).toEqual(["the replica's application hash is not that of its rows"]);
});
