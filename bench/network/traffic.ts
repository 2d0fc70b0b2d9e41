import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { sha256 } from "../../src/common/hash.ts";
import { rpc, until } from "../../src/backend/network/testing/processes.ts";
import { ask } from "../../src/host/concordium/node/import.ts";
import { payloads, signTransaction, type Signer } from "../../src/host/concordium/node/testing/signing.ts";
import { tokenParameters } from "../../src/host/concordium/node/testing/token.ts";
import type { GrpcClient } from "../../src/backend/node/grpc/client.ts";
import { countExecuted, Sender, withClient } from "../node/load.ts";
import { urlOf } from "./cluster.ts";

export const TOKEN = "<0,0>";

async function isFinal(client: GrpcClient, raw: Uint8Array): Promise<boolean> {
  return Boolean((await ask(client, "GetBlockItemStatus", { value: sha256(raw) }))[0].finalized);
}

/** Sends one account's transactions until the last is final, moving on to the next replica when one fails. */
export async function settle(homes: readonly string[], first: number, list: readonly Uint8Array[]): Promise<void> {
  let turn = first;
  const attempt = async (client: GrpcClient): Promise<boolean> => {
    await Promise.allSettled(list.map((raw) => ask(client, "SendBlockItem", { raw })));
    while (!(await isFinal(client, list[list.length - 1]))) await sleep(100);
    return true;
  };
  await until("transactions to be final", () => withClient(urlOf(homes[turn++ % homes.length]), attempt), 180);
}

/** Token transfers in a ring, which go on through any fault. */
export class Traffic {
  private readonly final: Uint8Array[][];
  private checked: number[];
  private running: Promise<unknown> | undefined;
  private isOn = false;

  constructor(
    private readonly homes: readonly string[],
    private readonly holders: readonly Signer[],
  ) {
    this.final = holders.map(() => []);
    this.checked = holders.map(() => 0);
  }

  get count(): number {
    return this.final.reduce((sum, { length }) => sum + length, 0);
  }

  start(): void {
    this.isOn = true;
    this.running = Promise.all(this.holders.map((_, index) => this.send(index)));
  }

  async progress(): Promise<void> {
    const { count } = this;
    await until("more transfers to be final", () => this.count >= count + 40);
  }

  /** Stops, and holds each replica to what clients were told. Balances show a transfer that was lost or ran twice. */
  async audit(replicas: readonly string[]): Promise<number> {
    this.isOn = false;
    await this.running;
    const height = await agreement(replicas);
    const counts = this.final.map(({ length }) => length);
    for (const home of replicas)
      assert.deepEqual(await countExecuted(urlOf(home), Sender.ring(this.holders, 0)), counts);
    const fresh = this.final.flatMap((list, index) => list.slice(this.checked[index]));
    await withClient(urlOf(replicas[0]), async (client) => {
      assert.ok((await Promise.all(fresh.map((raw) => isFinal(client, raw)))).every(Boolean));
    });
    this.checked = counts;
    return height;
  }

  private async send(index: number): Promise<void> {
    const [from, to] = [index, index + 1].map((each) => this.holders[each % this.holders.length]);
    const payload = payloads.update(TOKEN, "token.transfer", tokenParameters.transfer(from.address, to.address));
    const final = this.final[index];
    while (this.isOn) {
      const list = Array.from({ length: 10 }, (_, at) =>
        signTransaction(from, payload, { nonce: final.length + at + 1 }),
      );
      await settle(this.homes, index, list);
      final.push(...list);
    }
  }
}

/** Waits for a height that none has reached yet, and compares the hash that each application itself gave for it. */
export async function agreement(homes: readonly string[]): Promise<number> {
  type Info = { response: { last_block_height: string } };
  const heightOf = (home: string): Promise<number> =>
    until("a height", async () => Number((await rpc<Info>(home, "abci_info")).response.last_block_height));
  const height = Math.max(...(await Promise.all(homes.map(heightOf)))) + 1;
  const hashes = new Set<string>();
  for (const home of homes) {
    await until(`${home} to pass block ${height}`, async () => (await heightOf(home)) > height);
    hashes.add((await rpc<{ app_hash: string }>(home, `block_results?height=${height}`)).app_hash);
  }
  assert.equal(hashes.size, 1);
  assert.ok([...hashes][0], "CometBFT gave no hash");
  return height;
}
