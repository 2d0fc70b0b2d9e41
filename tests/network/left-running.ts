// What a network needs in order to be left running: fair blocks, new accounts, true health and a folder that stops growing.
import assert from "node:assert/strict";
import { randomFillSync } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readSettings } from "../../src/backend/network/home.ts";
import { metric, rpc, start, until } from "../../src/backend/network/testing/processes.ts";
import { NO_BYTES } from "../../src/common/bytes.ts";
import { sha256 } from "../../src/common/hash.ts";
import { ask } from "../../src/host/concordium/node/import.ts";
import { developmentKeys, privateKeyOf } from "../../src/host/concordium/node/keys.ts";
import { wholeOf } from "../../src/host/concordium/node/messages.ts";
import { BLOCK_ENERGY } from "../../src/host/concordium/node/rules.ts";
import { payloads, signTransaction, type Signer } from "../../src/host/concordium/node/testing/signing.ts";
import { tokenParameters } from "../../src/host/concordium/node/testing/token.ts";
import { withClient } from "../../bench/node/load.ts";
import { scratch, startCluster, TOLLWAY, urlOf } from "../../bench/network/cluster.ts";
import { settle, TOKEN } from "../../bench/network/traffic.ts";

const MB = 1e6;
const FLOOD = 60;
const BULK = { bytes: 250_000, atOnce: 4, rounds: 100, phases: 3 };
const EMPTY_BLOCKS = 500;

function heightOf(home: string, raw: Uint8Array): Promise<number> {
  return withClient(urlOf(home), async (client) => {
    const [{ finalized }] = await ask(client, "GetBlockItemStatus", { value: sha256(raw) });
    const [{ height }] = await ask(client, "GetBlockInfo", { hash: finalized.outcome.block });
    return Number(wholeOf(height, "height"));
  });
}

/** Each call of the flood states a whole block's energy, and uses a few hundred NRG. */
export async function flood(homes: readonly string[], flooder: Signer, other: Signer): Promise<string> {
  const payload = payloads.update(TOKEN, "token.balanceOf", tokenParameters.balanceOf(flooder.address));
  const calls = Array.from({ length: FLOOD }, (_, at) =>
    signTransaction(flooder, payload, { nonce: at + 1, energy: BLOCK_ENERGY }),
  );
  const transfer = signTransaction(other, payloads.transfer(flooder.address, 1n), { nonce: 1 });
  const sentAt = await withClient(urlOf(homes[0]), async (client) => {
    await Promise.all(calls.map((raw) => ask(client, "SendBlockItem", { raw })));
    await ask(client, "SendBlockItem", { raw: transfer });
    return metric(homes[0], "height");
  });
  const [transferAt, floodAt] = await Promise.all(
    [transfer, calls[FLOOD - 1]].map((raw) => until("a block", () => heightOf(homes[0], raw))),
  );
  assert.ok(transferAt - sentAt <= 3, `the transfer waited ${transferAt - sentAt} blocks`);
  assert.ok(floodAt - sentAt <= 10, `the flood waited ${floodAt - sentAt} blocks`);
  return `the transfer was final after ${transferAt - sentAt} block(s), and all ${FLOOD} calls after ${floodAt - sentAt}`;
}

/** The account is added by the command, and then sends through another replica. */
export async function addAccount(dir: string, homes: readonly string[]): Promise<void> {
  const { signKey, verifyKey } = developmentKeys("newcomer");
  const flags = [
    `--to=127.0.0.1:${readSettings(homes[0]).ports.grpc}`,
    `--operator-key=${path.join(dir, "operator.key")}`,
  ];
  const { address } = JSON.parse(await start([TOLLWAY, "replica", "add-account", verifyKey, ...flags]).line);
  const newcomer = { address, key: privateKeyOf(signKey) };
  await settle(homes, 1, [signTransaction(newcomer, payloads.transfer(address, 1n), { nonce: 1 })]);
}

/** Returns "OK", or the gRPC status with which Concordium's health check fails. */
export function healthOf(home: string): Promise<string> {
  return withClient(urlOf(home), (client) => client.call("/concordium.health.Health/Check", NO_BYTES)).then(
    () => "OK",
    ({ status, message }) => `${status}: ${message}`,
  );
}

/** Files come and go while they are counted. */
function sizeOf(place: string): number {
  try {
    const stats = statSync(place);
    return stats.isDirectory()
      ? readdirSync(place).reduce((sum, name) => sum + sizeOf(path.join(place, name)), 0)
      : stats.size;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return 0;
    throw error;
  }
}

/** This network has the default settings. */
export async function rest(): Promise<string> {
  const { network, homes, signers } = await startCluster(scratch(), ["--validators=1"]);
  const [[home], [sender]] = [homes, signers];
  try {
    await sleep(2000);
    const [height, size] = [await metric(home, "height"), sizeOf(home)];
    await sleep(10_000);
    const [blocks, growth] = [(await metric(home, "height")) - height, sizeOf(home) - size];
    assert.ok(blocks <= 1 && growth < 50_000, `${blocks} blocks and ${growth} bytes`);
    assert.equal(await healthOf(home), "OK");
    const [sentAt, raw] = [Date.now(), signTransaction(sender, payloads.transfer(sender.address, 1n), { nonce: 1 })];
    await settle(homes, 0, [raw]);
    const { block } = await rpc<{ block: { header: { time: string } } }>(
      home,
      `block?height=${await heightOf(home, raw)}`,
    );
    assert.ok(Date.parse(block.header.time) >= sentAt, "the transfer ran at a time from before the rest");
    return `${blocks} block(s) and ${growth} bytes in 10 s, and a transfer then ran at a fresh time`;
  } finally {
    await network.stop();
  }
}

/** Logs and tables are compacted now and then, so it compares the most that the folder held in each phase. */
export async function pruning(): Promise<string> {
  const flags = ["--validators=1", "--keep-blocks=20", "--snapshot-interval=10", "--interval=1", "--idle-interval=1"];
  const { network, homes, signers } = await startCluster(scratch(), flags);
  const [[home], [sender]] = [homes, signers];
  const [payload, peaks] = [new Uint8Array(BULK.bytes), [] as number[]];
  let nonce = 1;
  // Random bytes do not compress, and the first makes it a payload that the chain takes into a block and rejects.
  const next = (): Uint8Array => {
    randomFillSync(payload)[0] = 0xff;
    return signTransaction(sender, payload, { nonce: nonce++, energy: BULK.bytes + 1000 });
  };
  try {
    while (peaks.length < BULK.phases) {
      let peak = 0;
      for (let round = 0; round < BULK.rounds; round++) {
        await settle(homes, 0, Array.from({ length: BULK.atOnce }, next));
        peak = Math.max(peak, sizeOf(home));
      }
      peaks.push(peak);
    }
    const end = (await metric(home, "height")) + EMPTY_BLOCKS;
    await until("empty blocks", async () => (await metric(home, "height")) >= end);
    const [idle, sent] = [sizeOf(home), BULK.bytes * BULK.atOnce * BULK.rounds];
    const figures = `peaks of ${peaks.map((peak) => Math.round(peak / MB)).join(", ")} MB over phases of ${sent / MB} MB sent, and ${Math.round(idle / MB)} MB after ${EMPTY_BLOCKS} empty blocks`;
    // Without pruning, each phase would add three times what it sent.
    const earlier = Math.max(...peaks.slice(0, -1));
    assert.ok(Math.max(idle, ...peaks) - earlier < sent / 4, figures);
    await assert.rejects(rpc(home, `block?height=${end - 100}`), /lowest height/);
    return figures;
  } finally {
    await network.stop();
  }
}
