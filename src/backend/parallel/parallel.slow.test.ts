import { describe, expect, test, vi } from "vitest";
import { Tracer } from "../../chain/index.ts";
import { createChain, verifyStore } from "../../entry/backend.ts";
import { CHAINS } from "../../host/index.ts";
import { defineImport } from "../../index.ts";
import { freshFolders } from "../../state/disk/testing/folders.ts";
import { callOneByOne, fieldsOf, LANES, randomBlock, rowsOf, WORKLOADS } from "../testing/workloads.ts";

const fresh = freshFolders();
const FORCED = { workers: 2, forceWorkers: true };

function start(name, options) {
  const chain = createChain({ chain: name, accounts: WORKLOADS[name].accounts, ...options });
  const outcomes = chain.executeBlock(WORKLOADS[name].first).map(({ outcome, message }) => message ?? outcome);
  expect(new Set(outcomes)).toEqual(new Set(["success"]));
  return chain;
}

describe.each(Object.keys(CHAINS))("%s", (name) => {
  const blocks = [0, 30, 70, 100].map((conflicts) => randomBlock(name, conflicts + 1, 60, conflicts));
  const places = [1, 2, 3].flatMap((workers) => ["in memory", "on disk"].map((place) => [workers, place]));

  test.each(places)("random blocks on %i threads, %s, go as single calls do", async (workers, place) => {
    const db = place === "on disk" ? fresh() : undefined;
    const [serial, chain] = [start(name), start(name, { workers, db, forceWorkers: true })];
    for (const block of blocks) {
      expect(chain.executeBlock(block).map(fieldsOf)).toEqual(callOneByOne(serial, block).map(fieldsOf));
      expect(rowsOf(chain)).toEqual(rowsOf(serial));
    }
    if (workers > 1) expect(chain.scheduler.counts.workers).toBeGreaterThan(0);
    await chain.close();
    if (db) expect(verifyStore(db).problems).toEqual([]);
  });
});

const increment = (shard) => ({ call: "counter", entry: "increment_1", args: { shard: String(shard) } });
const oneEach = (item) => Array.from({ length: LANES }, (_, lane) => item(lane));

test.each([
  ["shards of one counter", "waves", oneEach(increment)],
  [
    "calls that one sender pays for",
    "concordium",
    oneEach((lane) => WORKLOADS.concordium.kinds[0](lane, "rich", () => 1)),
  ],
  ["payments to one contract", "concordium", oneEach(() => ({ call: "bank", entry: "insert", amount: 5 }))],
])("%s do not conflict", async (_what, name, block) => {
  const chain = start(name, FORCED);
  const { counts } = chain.scheduler;
  const before = { ...counts };
  expect(chain.executeBlock(block).map(({ outcome }) => outcome)).toEqual(oneEach(() => "success"));
  expect([counts.wasted, counts.workers + counts.main]).toEqual([before.wasted, before.workers + before.main + LANES]);
  await chain.close();
});

test("a worker that dies costs no transaction, and is replaced", async () => {
  const [serial, chain] = [start("waves"), start("waves", FORCED)];
  const [block, next] = [1, 2].map((seed) => randomBlock("waves", seed, 80, 0));
  const results = chain.executeEach(block);
  results.next();
  await chain.scheduler.pool.members[0].thread.worker.terminate();
  expect([...results]).toHaveLength(block.length - 1);
  chain.nextBlock();
  callOneByOne(serial, block);
  const before = chain.scheduler.counts.workers;
  expect(chain.executeBlock(next).map(fieldsOf)).toEqual(callOneByOne(serial, next).map(fieldsOf));
  expect(chain.scheduler.counts.workers).toBeGreaterThan(before);
  expect(rowsOf(chain)).toEqual(rowsOf(serial));
  await chain.close();
});

test.each([false, true])("workers see single calls, failed blocks and restores (on disk: %s)", async (isOnDisk) => {
  const chains = [start("waves"), start("waves", { ...FORCED, db: isOnDisk ? fresh() : undefined })];
  const [expected, actual] = chains.map((chain) => {
    const hashes = [];
    const count = () => hashes.push(chain.executeBlock(oneEach(increment)).at(-1).stateHash);
    const snapshot = chain.world.state.snapshot();
    chain.call("counter", "increment_1", { args: { shard: "0" } });
    count();
    expect(() => chain.executeBlock([increment(1), { call: "countr", entry: "x" }])).toThrow(
      "transaction 1: there is no",
    );
    count();
    chain.world.state.restore(snapshot);
    count();
    for (const { result } of chain.executeEach(oneEach(increment))) hashes.push(result.stateHash, count());
    return hashes;
  });
  expect(actual).toEqual(expected);
  await chains[1].close();
});

test.each([
  ["a mock", (chain) => chain.mock("counter", () => ({ reject: 7 }))],
  ["tracing", (chain) => (chain.executor.traces = !chain.executor.traces)],
  ["a watcher", (chain) => (chain.executor.watcher = { begin: () => new Tracer(), end() {} })],
])("%s that comes between two receipts holds for the items after it", async (_what, change) => {
  const play = async (chain, pace) => {
    if (pace) vi.spyOn(chain.scheduler, "pace").mockReturnValueOnce(pace);
    const receipts = [];
    for await (const receipt of chain.executeStream(oneEach(increment))) {
      if (receipts.push({ ...fieldsOf(receipt), frames: receipt.frames?.length }) === 1) change(chain);
    }
    await chain.close();
    return receipts;
  };
  const expected = await play(start("waves", { trace: false }));
  for (const pace of ["parallel", "probe"]) {
    expect(await play(start("waves", { ...FORCED, trace: false }), pace)).toEqual(expected);
  }
});

test("call trees come back from workers", async () => {
  const block = randomBlock("waves", 3, 20, 0);
  const [serial, chain] = [start("waves", { trace: true }), start("waves", { ...FORCED, trace: true })];
  const expected = callOneByOne(serial, block).map(({ frames }) => frames);
  expect(expected[0]).toHaveLength(1);
  expect(chain.executeBlock(block).map(({ frames }) => frames)).toEqual(expected);
  await chain.close();
});

test("what cannot be sent to a thread runs on this one", async () => {
  const tick = defineImport({ type: "i32 -> i32", gas: 1, call: () => 0 });
  expect(createChain({ chain: "ontology", imports: {}, ...FORCED }).scheduler).toBeDefined();
  expect(createChain({ chain: "ontology", imports: { tick }, ...FORCED }).scheduler).toBeUndefined();
  const chain = start("waves", FORCED);
  const unsendable = { ...increment(0), args: new Proxy({ shard: "0" }, {}) };
  expect(chain.executeBlock([unsendable, increment(1)]).map(({ outcome }) => outcome)).toEqual(["success", "success"]);
  await chain.close();
});
