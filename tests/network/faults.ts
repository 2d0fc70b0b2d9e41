// Four validators, two of them on the interpreter, go through one fault after another under load. Arguments pick cases.
import assert from "node:assert/strict";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  GENESIS_FILE,
  initHome,
  readJson,
  readSettings,
  writeJson,
  writeSettings,
} from "../../src/backend/network/home.ts";
import { freePorts } from "../../src/backend/network/layout.ts";
import { metric, rpc, start, until, type Started } from "../../src/backend/network/testing/processes.ts";
import { ask } from "../../src/host/concordium/node/import.ts";
import { decode } from "../../src/host/concordium/node/messages.ts";
import { payloads, signTransaction, type Signer } from "../../src/host/concordium/node/testing/signing.ts";
import { TOKEN_INIT, TOKEN_MODULE, tokenParameters } from "../../src/host/concordium/node/testing/token.ts";
import { sha256 } from "../../src/common/hash.ts";
import { setUpToken, withClient } from "../../bench/node/load.ts";
import { scratch, startCluster, TOLLWAY, urlOf } from "../../bench/network/cluster.ts";
import { agreement, settle, TOKEN, Traffic } from "../../bench/network/traffic.ts";
import { addAccount, flood, healthOf, pruning, rest } from "./left-running.ts";

const FLAGS = ["--validators=4", "--interpreters=2", "--accounts=15", "--snapshot-interval=20", "--idle-interval=1000"];
const MIXED = 10_000;
const dir = scratch();
let cluster = await startCluster(dir, FLAGS);
const { homes, signers } = cluster;
const [[owner], holders, mixers] = [signers.slice(0, 1), signers.slice(1, 5), signers.slice(5, 13)];
const revived = new Map<number, Started>();
const traffic = new Traffic(homes, holders);
const fifth = path.join(dir, "replica-4");

/** The built package keeps its classes to itself, so a replica with a planted fault runs from the source. */
const FROM_SOURCE = path.join(import.meta.dirname, "../../src/cli/main.ts");

function revive(index: number, fault?: string): Started {
  const sabotage = new URL(`sabotage.js?fault=${fault}`, import.meta.url);
  const command = ["replica", "start", homes[index] ?? fifth, "--engine", index < 2 ? "jit" : "interpreter"];
  const replica = start(
    fault ? ["--import", "tsx", "--import", sabotage.href, FROM_SOURCE, ...command] : [TOLLWAY, ...command],
  );
  revived.set(index, replica);
  return replica;
}

async function kill(...indexes: number[]): Promise<void> {
  await Promise.all(
    indexes.map((index) => revived.get(index)?.stop("SIGKILL") ?? process.kill(cluster.pids[index], "SIGKILL")),
  );
  for (const index of indexes) revived.delete(index);
  await sleep(500);
}

async function joinFifth(): Promise<void> {
  await until("a snapshot", async () => (await metric(homes[0], "height")) > 22);
  const trusted = await rpc<{ block_id: { hash: string } }>(homes[0], "block?height=2");
  const cometbft = {
    "statesync.enable": true,
    "statesync.rpc_servers": homes.map((home) => `127.0.0.1:${readSettings(home).ports.rpc}`).join(),
    "statesync.trust_height": 2,
    "statesync.trust_hash": trusted.block_id.hash,
  };
  const peers = homes.map((home) => `${initHome(home).id}@127.0.0.1:${readSettings(home).ports.p2p}`);
  initHome(fifth);
  writeJson(fifth, GENESIS_FILE, readJson(dir, "genesis.json"));
  writeSettings(fifth, { ...readSettings(fifth), ports: await freePorts(new Set()), peers, cometbft });
  await revive(4).line;
  await assert.rejects(rpc(fifth, "block?height=1"), /lowest height/);
}

const FAULTS: Record<string, () => Promise<unknown>> = {
  async "kill-one"() {
    await kill(3);
    await traffic.progress();
    await revive(3).line;
  },
  async "kill-two"() {
    await kill(1, 2);
    await Promise.all([revive(1).line, revive(2).line]);
  },
  async halted() {
    assert.equal(await healthOf(homes[0]), "OK");
    await kill(1, 2);
    await until("ill health", async () => /^UNAVAILABLE: .*halted/.test(await healthOf(homes[0])), 30);
    await Promise.all([revive(1).line, revive(2).line]);
    await until("good health", async () => (await healthOf(homes[0])) === "OK");
  },
  "add-account": () => addAccount(dir, homes),
  async "kill-all"() {
    await kill(0, 1, 2, 3);
    await cluster.network.stop();
    cluster = await startCluster(dir, FLAGS);
  },
  async "die-before-commit"() {
    await kill(0);
    assert.deepEqual(await revive(0, "die-before-commit").ended, [null, "SIGKILL"]);
    await kill(0);
    await revive(0).line;
  },
  "state-sync": joinFifth,
};

/** Four of the seven kinds fail: for want of tokens, of a parameter, of an entrypoint and of coins. */
function mixedFrom(from: Signer, nonce: number): Uint8Array {
  const kinds = [
    () => payloads.update(TOKEN, "token.transfer", tokenParameters.transfer(from.address, owner.address)),
    () => payloads.update(TOKEN, "token.balanceOf", tokenParameters.balanceOf(from.address)),
    () => payloads.init(TOKEN_MODULE, "token", TOKEN_INIT),
    () => payloads.update(TOKEN, "token.transfer", tokenParameters.transfer(owner.address, from.address)),
    () => payloads.update(TOKEN, "token.transfer", Uint8Array.of(nonce)),
    () => payloads.update(TOKEN, "token.missing"),
    () => payloads.transfer(owner.address, 2n ** 60n),
  ];
  return signTransaction(from, kinds[nonce % kinds.length](), { nonce, energy: 3000 });
}

async function mixed(): Promise<string> {
  const lists = mixers.map((from) =>
    Array.from({ length: MIXED / mixers.length }, (_, index) => mixedFrom(from, index + 1)),
  );
  await Promise.all(
    lists.map(async (list, index) => {
      for (let at = 0; at < list.length; at += 250) await settle(homes, index, list.slice(at, at + 250));
    }),
  );
  const height = await agreement(homes);
  const statuses = await withClient(urlOf(homes[0]), (client) =>
    Promise.all(lists[0].slice(0, 70).map((raw) => ask(client, "GetBlockItemStatus", { value: sha256(raw) }))),
  );
  const summaries = statuses.map(([{ finalized }]) => decode("Summary", finalized.outcome.summary));
  const failed = summaries.filter(({ details }) => details.effects.none).length;
  assert.equal(failed, 40);
  return `${MIXED} final, ${failed} of a sample of 70 failed, hashes equal at block ${height}`;
}

async function disagreement(): Promise<string> {
  await kill(3);
  const replica = revive(3, "miscount");
  await replica.ended;
  const height = /miscounting block (\d+)/.exec(replica.errors)?.[1];
  await until("its message", () => replica.errors.includes(`disagrees with the network at height ${height}.`), 2).catch(
    () => assert.fail(replica.errors),
  );
  await agreement(homes.slice(0, 3));
  return `it stopped at height ${height}, and the others went on`;
}

async function underLoad(fault: () => Promise<unknown>): Promise<string> {
  const before = traffic.count;
  traffic.start();
  await traffic.progress();
  await fault();
  await traffic.progress();
  const replicas = revived.has(4) ? [...homes, fifth] : homes;
  const height = await traffic.audit(replicas);
  await revived.get(4)?.stop();
  return `${traffic.count - before} final, none lost or doubled, ${replicas.length} hashes equal at block ${height}`;
}

const cases = Object.entries(FAULTS).map(([name, fault]) => [name, () => underLoad(fault)] as const);
const picked = process.argv.slice(2);
try {
  const all = new Map([
    ["flood", () => flood(homes, signers[13], signers[14])],
    ...cases,
    ...Object.entries({ mixed, disagreement, rest, pruning }),
  ]);
  assert.ok(
    picked.every((name) => all.has(name)),
    `the cases are ${[...all.keys()].join(", ")}`,
  );
  await setUpToken(urlOf(homes[0]), owner, [...holders, ...mixers]);
  for (const [name, run] of all) {
    if (picked.length > 0 && !picked.includes(name)) continue;
    const begin = Date.now();
    console.log(`${name}: ${await run()} (${Math.round((Date.now() - begin) / 1000)} s)`);
  }
} finally {
  await Promise.all([cluster.network, ...revived.values()].map((each) => each.stop()));
}
