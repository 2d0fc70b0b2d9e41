import { describe, expect, it } from "vitest";
import { BlockMachine } from "../../../backend/node/index.ts";
import { createChain } from "../../../entry/backend.ts";
import { freshFolders } from "../../../state/disk/testing/folders.ts";
import { ConcordiumRules, developmentKeys, privateKeyOf } from "./index.ts";
import { payloads, signTransaction } from "./testing/signing.ts";

const newFolder = freshFolders();
/** 100 for the signature, 60 for the header, 41 for the payload and 300 for the transfer. */
const TRANSFER_FEE = 501n;

function open(options = {}) {
  const funded = (name, balance) => ({ balance, keys: developmentKeys(name).verifyKey });
  const accounts = { alice: funded("alice", 1_000_000), bob: funded("bob", 0) };
  const chain = createChain({ chain: "concordium", accounts, ...options });
  const pay = (from, to, amount, terms) => {
    const signer = { address: chain.addressOf(from), key: privateKeyOf(developmentKeys(from).signKey) };
    return signTransaction(signer, payloads.transfer(chain.addressOf(to), amount), terms);
  };
  return { chain, pay, machine: new BlockMachine(chain, new ConcordiumRules(chain)) };
}

describe("a block machine", () => {
  it.each([{}, { workers: 2, forceWorkers: true }])(
    "leaves out of a block what may not run, with %j",
    async (options) => {
      const { chain, machine, pay } = open(options);
      const first = pay("alice", "bob", 20_000n, { nonce: 1 });
      const forged = pay("alice", "bob", 1n, { nonce: 2 }).with(10, 0);
      const list = [
        [pay("bob", "alice", 1n, { nonce: 1 }), /needs a deposit/],
        [first, undefined],
        [first, /Duplicate nonce/],
        [pay("bob", "alice", 1n, { nonce: 2 }), /Nonce too large/],
        [forged, /Verification failed/],
        [pay("alice", "bob", 1n, { nonce: 2, expiry: 4 }), /Stale/],
        [Uint8Array.of(0, 1), /Deserialization/],
        [pay("bob", "alice", 7n, { nonce: 1, expiry: 5 }), undefined],
      ];
      const { header, entries } = machine.execute(
        list.map(([raw]) => raw),
        5000,
      );
      expect(entries.map(({ refusal }) => refusal?.message)).toEqual(
        list.map(([, why]) => why && expect.stringMatching(why)),
      );
      expect(header).toMatchObject({ height: 1, count: 2, time: 5000 });
      expect(chain.balanceOf("bob")).toBe(20_000n - 7n - TRANSFER_FEE);
      await chain.close();
    },
  );

  it("shows and stores a block only once it is committed, and keeps the past out of the store", async () => {
    const db = newFolder();
    const { chain, machine, pay } = open({ db });
    const bobAt = (height) => machine.at(height, () => chain.balanceOf("bob"));
    const [{ signed }] = machine.execute([pay("alice", "bob", 5n, { nonce: 1 })], 1).entries;
    expect([bobAt(0), machine.outcome(signed.hash)]).toEqual([0n, undefined]);
    machine.commit();
    expect([bobAt(0), bobAt(1), machine.trace(signed.hash).energy]).toEqual([0n, 5n, 501]);
    machine.execute([pay("alice", "bob", 6n, { nonce: 2 })], 2);
    expect(bobAt(0)).toBe(0n);
    await chain.close();

    const again = open({ db });
    expect([again.chain.balanceOf("bob"), again.machine.head]).toEqual([5n, machine.head]);
    expect(again.machine.outcome(signed.hash).header.height).toBe(1);
    expect(again.machine.nextNonce(again.chain.addressOf("alice"))).toBe(2);
    await again.chain.close();
  });

  it("reads state at the last 1,000 blocks, and no further back", () => {
    const { machine } = open();
    for (let time = 1; time <= 1005; time++) {
      machine.execute([], time);
      machine.commit();
    }
    expect(machine.at(6, () => machine.chain.block.time)).toBe(6);
    expect(() => machine.at(5, () => 0)).toThrow("blocks 6 to 1005");
  });
});
