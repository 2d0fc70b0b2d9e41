// Token transfers through CometBFT, with Tollway and with an application that does nothing. Both get the same bytes, by
// the same route, under the same settings.
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readSettings } from "../../src/backend/network/home.ts";
import { layOut } from "../../src/backend/network/index.ts";
import { Outbox } from "../../src/backend/network/outbox.ts";
import { rpc, start, until } from "../../src/backend/network/testing/processes.ts";
import { BLOCK_ENERGY } from "../../src/host/concordium/node/rules.ts";
import { payloads, signTransaction, type Signer } from "../../src/host/concordium/node/testing/signing.ts";
import { tokenParameters } from "../../src/host/concordium/node/testing/token.ts";
import { countExecuted, Sender, setUpToken } from "../node/load.ts";
import { scratch, startCluster, urlOf } from "./cluster.ts";
import { concordiumNetwork } from "../../src/host/concordium/node/index.ts";

const ACCOUNTS = 16;
const ENERGY = 1500;
const COUNT = Number(process.argv[2] ?? 20_000);
const SINGLES = 7;
/** Four replicas that share two cores take this long to have their code optimised. */
const WARM_UP = 10_000;
const UNDER_WAY = 6000;

function transfers(holders: readonly Signer[]): Uint8Array[] {
  return Array.from({ length: SINGLES + WARM_UP + COUNT }, (_, index) => {
    const [from, to] = [index, index + 1].map((each) => holders[each % ACCOUNTS]);
    const payload = payloads.update("<0,0>", "token.transfer", tokenParameters.transfer(from.address, to.address));
    return signTransaction(from, payload, { nonce: Math.floor(index / ACCOUNTS) + 1, energy: ENERGY });
  });
}

type Blocks = { last_height: string; block_metas: { num_txs: string }[] };

async function measure(
  homes: readonly string[],
  list: readonly Uint8Array[],
): Promise<{ rate: number; latency: number }> {
  const outboxes = homes.map((home) => new Outbox(`http://127.0.0.1:${readSettings(home).ports.rpc}`));
  const last = async (home: string): Promise<number> =>
    Number((await rpc<Blocks>(home, "blockchain?maxHeight=1")).last_height);
  for (const home of homes) await until("blocks", async () => (await last(home)) > 0);
  let [height, sent, committed] = [await last(homes[0]), 0, 0];
  const run = async (count: number): Promise<number> => {
    const [begin, end] = [performance.now(), sent + count];
    while (committed < end) {
      for (; sent < Math.min(end, committed + UNDER_WAY); sent++) outboxes[sent % homes.length].add(list[sent]);
      if (performance.now() - begin > 120_000) throw new Error(`only ${committed} of ${end} were committed`);
      await sleep(20);
      for (const newest = await last(homes[0]); height < newest;) {
        const { block_metas: blocks } = await rpc<Blocks>(
          homes[0],
          `blockchain?minHeight=${++height}&maxHeight=${height}`,
        );
        committed += Number(blocks[0].num_txs);
      }
    }
    return performance.now() - begin;
  };
  await run(WARM_UP);
  const latencies: number[] = [];
  while (latencies.length < SINGLES) latencies.push(await run(1));
  return { rate: (1000 * COUNT) / (await run(COUNT)), latency: latencies.sort((a, b) => a - b)[SINGLES >> 1] };
}

let list: Uint8Array[] | undefined;
for (const validators of [1, 4]) {
  const { network, homes, signers } = await startCluster(scratch(), [
    `--validators=${validators}`,
    `--accounts=${ACCOUNTS + 1}`,
  ]);
  const [owner, ...holders] = signers;
  await setUpToken(urlOf(homes[0]), owner, holders);
  const { length } = (list ??= transfers(holders));
  const ours = await measure(homes, list);
  await until(
    "every transfer to have succeeded",
    async () => {
      const counts = await countExecuted(urlOf(homes[0]), Sender.ring(holders, 0));
      return counts.reduce((sum, count) => sum + count) === length;
    },
    10,
  );
  await network.stop();

  const empty = await layOut(scratch(), { kind: concordiumNetwork, validators, accounts: 0 });
  const script = path.join(import.meta.dirname, "do-nothing.ts");
  const peers = empty.homes.map((home) => start([...process.execArgv, script, home, String(BLOCK_ENERGY / ENERGY)]));
  const theirs = await measure(empty.homes, list);
  await Promise.all(peers.map((peer) => peer.stop()));
  const figures = ({ rate, latency }: typeof ours): string => `${rate.toFixed(0)}/s, ${latency.toFixed(0)} ms`;
  const ratio = (ours.rate / theirs.rate).toFixed(2);
  console.log(
    `${validators} validator(s): Tollway ${figures(ours)}; do-nothing ${figures(theirs)}; ratio ${ratio} (target 0.5)`,
  );
}
