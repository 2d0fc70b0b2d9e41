import path from "node:path";
import { describe, expect, test, vi } from "vitest";
import { createChain, verifyStore } from "../entry/backend.ts";
import { CHAINS } from "../host/index.ts";
import { openEnvironment } from "../state/disk/environment.ts";
import { DiskStore } from "../state/disk/index.ts";
import { recordKey } from "../state/disk/records.ts";
import { freshFolders } from "../state/disk/testing/folders.ts";
import { copyStore } from "./index.ts";
import { callOneByOne, fieldsOf, randomBlock, rowsOf, WORKLOADS } from "./testing/workloads.ts";

const fresh = freshFolders();
const increment = (shard = 0) => ({ call: "counter", entry: "increment_1", args: { shard: String(shard) } });

function start(name, options) {
  const chain = createChain({ chain: name, accounts: WORKLOADS[name].accounts, ...options });
  chain.executeBlock(WORKLOADS[name].first);
  return chain;
}

/** Rewrites one row of the first table whose name starts so, with a good checksum. */
function tamper(db, prefix, change) {
  const store = DiskStore.open(db);
  const row = [...store.rows()].findLast(({ table }) => table.startsWith(prefix));
  store.write([{ ...row, value: change(row.value) }]);
  store.close();
}
const flip = (from) => (bytes) => bytes.map((byte, index) => (index === bytes.length - from ? byte ^ 1 : byte));

describe.each(Object.keys(CHAINS))("%s", (name) => {
  test("a reopened store has its state, and its blocks with their receipts", async () => {
    const [db, block] = [fresh(), randomBlock(name, 1, 300, 20)];
    const [serial, first] = [start(name), start(name, { db })];
    const expected = callOneByOne(serial, block).filter((_, index) => !block[index].view);
    first.executeBlock(block);
    await first.close();
    const second = createChain({ chain: name, db });
    expect(rowsOf(second)).toEqual(rowsOf(serial));
    expect(second.getBlock(2).transactions.map(({ receipt }) => fieldsOf(receipt))).toEqual(expected.map(fieldsOf));
    expect([0, 3, 4].map((height) => second.getBlock(height))).toEqual([
      undefined,
      { height: 3, time: 0, transactions: [] },
      undefined,
    ]);
    await second.close();
  });
});

test.each([
  ["a module's code", "waves", "modules/", (bytes) => bytes.with(40, bytes[40] ^ 1), "the code of module"],
  ["a value of a hashed table", "waves", "waves-storage/", flip(1), "does not match the table's hash"],
  ["a missing row of a hashed table", "ontology", "ontology-storage/", () => undefined, "is not that of its rows"],
  ["a node of a table's hash", "govm", "hash/", flip(20), "hash"],
  ["a node of a trie", "concordium", "concordium-nodes/", flip(1), "instance <"],
  ["a missing node of a trie", "concordium", "concordium-nodes/", () => undefined, "lacks node"],
])("verifying finds damage to %s", async (_what, name, prefix, change, problem) => {
  const db = fresh();
  await start(name, { db }).close();
  expect(verifyStore(db)).toMatchObject({ chain: name, height: 2, problems: [] });
  tamper(db, prefix, change);
  expect(verifyStore(db).problems.join()).toContain(problem);
});

test.each(["identity/", "settings/", "block/", "instances/", "archive-pages/"])(
  "verifying reports a bad checksum in %s, and does not throw",
  async (table) => {
    const db = fresh();
    await start("waves", { db, fuelLimit: 1_000_000 }).close();
    const environment = openEnvironment(path.join(db, "state.mdb"));
    const [{ key, value }] = environment.getRange({ start: recordKey(table, "").slice(), limit: 1 });
    environment.putSync(key, flip(1)(value));
    await environment.close();
    expect(verifyStore(db).problems.join()).toContain(`of table "${table}" does not match its checksum`);
  },
);

test("a store keeps its chain's settings, and another chain is refused without harm", async () => {
  const db = fresh();
  await start("waves", { db }).close();
  await createChain({ chain: "waves", db, fuelLimit: 5 }).close();
  expect(() => createChain({ chain: "govm", db })).toThrow(`this is the state of "waves", not of govm`);
  const chain = createChain({ chain: "waves", db });
  expect(chain.executeBlock([increment()])[0].outcome).toBe("out-of-gas");
  await chain.close();
});

test.each([false, true])("a block with an unusable item leaves nothing behind (on disk: %s)", async (isOnDisk) => {
  const chain = start("waves", { db: isOnDisk ? fresh() : undefined });
  const before = rowsOf(chain);
  for (const bad of [null, {}, { ...increment(), ammount: 1 }]) {
    expect(() => chain.executeBlock([...randomBlock("waves", 1, 300, 0), bad])).toThrow("transaction 300: ");
  }
  chain.flush();
  expect(rowsOf(chain)).toEqual(before);
  if (isOnDisk) expect(chain.getBlock(2).transactions).toEqual([]);
  await chain.close();
});

test("after a failed write there is no receipt, and the chain is where its store is", async () => {
  const [serial, chain] = [start("waves"), start("waves", { db: fresh() })];
  const write = vi.spyOn(chain.store, "write").mockImplementation(() => {
    throw new Error("no room");
  });
  expect(() => chain.call("counter", "increment_1", { args: { shard: "0" } })).toThrow("no room");
  expect(() => chain.executeBlock([increment()])).toThrow("no room");
  await expect(chain.executeStream([increment()]).next()).rejects.toThrow("no room");
  write.mockRestore();
  expect(chain.executeBlock([increment()]).map(fieldsOf)).toEqual(serial.executeBlock([increment()]).map(fieldsOf));
  expect(chain.getBlock(2).transactions).toHaveLength(1);
  await chain.close();
});

test("a held block is one write with the caller's rows, and its changes are enough to follow it", async () => {
  const [chain, follower] = [start("waves", { db: fresh() }), DiskStore.open(fresh())];
  follower.write([...chain.rows()]);
  const write = vi.spyOn(chain.store, "write");
  chain.hold();
  chain.executeBlock([increment(1), increment(2)]);
  chain.change(() => chain.world.state.table({ name: "own" }).set("hash", "abc"));
  chain.view("counter", "increment_1", { args: { shard: "0" } });
  follower.write(chain.world.state.pendingChanges());
  expect(write).not.toHaveBeenCalled();
  chain.flush();
  expect(write).toHaveBeenCalledOnce();
  expect([...follower.rows()]).toEqual([...chain.rows()]);
  follower.close();
  await chain.close();
});

test("a store that is in use can be copied and verified", async () => {
  const [db, copy] = [fresh(), fresh()];
  const chain = start("waves", { db });
  const before = rowsOf(chain);
  await copyStore(db, copy);
  chain.executeBlock([increment()]);
  expect([verifyStore(db).height, verifyStore(copy).height]).toEqual([3, 2]);
  const copied = createChain({ chain: "waves", db: copy });
  expect(rowsOf(copied)).toEqual(before);
  await Promise.all([chain.close(), copied.close()]);
});

describe("a stream", () => {
  test("stores each receipt before it gives it, in groups, and reads only so far ahead", async () => {
    const chain = start("waves", { db: fresh() });
    const write = vi.spyOn(chain.store, "write");
    let [taken, isClosed] = [0, false];
    function* endless() {
      try {
        for (;;) yield increment(taken++ % 10);
      } finally {
        isClosed = true;
      }
    }
    let count = 0;
    for await (const receipt of chain.executeStream(endless())) {
      expect([receipt.outcome, chain.world.state.unflushedCount]).toEqual(["success", 0]);
      if (++count === 1000) break;
    }
    expect([taken <= 1000 + 4096, isClosed]).toEqual([true, true]);
    expect(write.mock.calls.length).toBeLessThan(500);
    expect(chain.getBlock(2).transactions.length).toBeGreaterThanOrEqual(1000);
    await chain.close();
  });

  test("answers an item without waiting for the next", async () => {
    let answered;
    async function* conversation() {
      for (let turn = 0; turn < 3; turn++) {
        const answer = new Promise((resolve) => (answered = resolve));
        yield increment();
        await answer;
      }
    }
    const hashes = new Set();
    for await (const { stateHash } of start("waves").executeStream(conversation())) answered(hashes.add(stateHash));
    expect(hashes.size).toBe(3);
  });

  test("gives the receipts before a bad item or a failure of its source", async () => {
    const chain = start("waves", { db: fresh() });
    function* failing() {
      yield increment();
      throw new Error("the source broke");
    }
    for (const [source, message] of [
      [[increment(), {}, increment()], "transaction 1: "],
      [failing(), "the source broke"],
    ]) {
      const receipts = chain.executeStream(source);
      expect((await receipts.next()).value.outcome).toBe("success");
      await expect(receipts.next()).rejects.toThrow(message);
    }
    expect(chain.getBlock(2).transactions).toHaveLength(2);
    await chain.close();
  });
});

test.each([0, -1, 1.5, "two", 5000])("%s workers are refused", (workers) => {
  expect(() => createChain({ chain: "waves", workers })).toThrow("workers must be a whole number from 1 to 1024");
});
