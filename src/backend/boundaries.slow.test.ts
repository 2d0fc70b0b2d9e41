// What crosses between a chain and its embedder: adapters, imports, streams and awaited calls.
import { describe, expect, test, vi } from "vitest";
import { assemble } from "../files/index.ts";
import { checkAdapter, checkAsyncAdapter, createChain, createRuntime, openChain } from "../node.ts";
import { DiskStore } from "../state/disk/index.ts";
import { freshFolders } from "../state/disk/testing/folders.ts";
import { flakyStore } from "./testing/faults.ts";
import { WORKLOADS } from "./testing/workloads.ts";

const fresh = freshFolders();
const WAVES = { chain: "waves", accounts: WORKLOADS.waves.accounts };
const increment = (extra) => ({ call: "counter", entry: "increment_1", args: { shard: "0" }, ...extra });
const spin = (turns) =>
  `(loop (br_if 0 (i32.lt_u (local.tee 0 (i32.add (local.get 0) (i32.const 1))) (i32.const ${turns}))))`;

const OPENERS = {
  "in memory": () => createChain(WAVES),
  synchronous: () => createChain({ ...WAVES, adapter: flakyStore().sync }),
  asynchronous: (store = flakyStore()) => openChain({ ...WAVES, adapter: store.async }),
};

async function start(kind, store) {
  const chain = await OPENERS[kind](store);
  await chain.executeBlock(WORKLOADS.waves.first.slice(0, 3));
  return chain;
}

async function drain(stream) {
  const receipts = [];
  try {
    for await (const receipt of stream) receipts.push(receipt);
    return { receipts };
  } catch (error) {
    return { receipts, error };
  }
}

describe("a synchronous adapter", () => {
  test.each(["get", "keys", "write"])("is refused if its %s is async", (name) => {
    const adapter = { ...flakyStore().sync, [name]: async () => undefined };
    expect(() => createChain({ ...WAVES, adapter })).toThrow(`${name} returns a promise`);
    expect(() => createRuntime({ adapter })).toThrow(`${name} returns a promise`);
  });

  test("is refused for good once a write has returned a promise", async () => {
    const adapter = flakyStore().sync;
    const chain = createChain({ ...WAVES, adapter });
    vi.spyOn(adapter, "write").mockImplementationOnce(() => Promise.reject(new Error("down")));
    expect(() => chain.nextBlock()).toThrow("write returns a promise");
    expect(() => chain.nextBlock()).toThrow("write returns a promise");
  });

  test("shares no bytes with the chain", () => {
    const store = flakyStore();
    const storage = createRuntime({ adapter: store.sync }).storage("t");
    storage.set("a", Uint8Array.of(1));
    const other = createRuntime({ adapter: store.sync }).storage("t");
    other.get("a").fill(9);
    expect(store.sync.get("storage-1/t", "a")[0]).toBe(1);
    store.sync.get("storage-1/t", "a").fill(7);
    expect([storage.get("a"), other.get("a")]).toEqual([Uint8Array.of(1), Uint8Array.of(1)]);
  });

  test.each(["get", "write"])("cannot change its chain from inside %s", (name) => {
    const store = flakyStore();
    const chain = createChain({ ...WAVES, adapter: store.sync });
    const before = store.dump();
    vi.spyOn(store.sync, name).mockImplementationOnce(() => chain.nextBlock());
    expect(() => chain.createAccount("carol")).toThrow("an adapter cannot use the chain");
    expect([store.dump(), chain.block.height]).toEqual([before, 1]);
  });
});

describe("an import", async () => {
  const code = await assemble(`(module (import "env" "ontio_storage_write" (func $write (param i32 i32 i32 i32)))
    (import "env" "ask" (func $ask)) (memory 1)
    (func (export "invoke") (call $write (i32.const 0) (i32.const 1) (i32.const 1) (i32.const 1)) (call $ask)))`);
  const shopThatAsks = (ask) => {
    const imports = { ask: { type: "->", gas: 1, call: () => void ask(chain) } };
    const chain = createChain({ chain: "ontology", accounts: { alice: {} }, imports });
    chain.init(chain.deploy(code).module, { as: "shop" });
    return chain;
  };

  test.each([
    ["view", (chain) => chain.view("shop", "get")],
    ["estimate", (chain) => chain.estimate({ call: "shop", entry: "get" })],
    ["executeBlock", (chain) => chain.executeBlock([])],
    ["nextBlock", (chain) => chain.nextBlock()],
    ["snapshot", (chain) => chain.snapshot()],
    ["setBalance", (chain) => chain.setBalance("alice", 5)],
  ])("that calls %s is refused, and its transaction stays whole", (_name, ask) => {
    const chain = shopThatAsks(ask);
    expect(() => chain.call("shop", "buy")).toThrow("may read the chain, but not change it or call into it");
    expect(chain.listState("shop")).toEqual([]);
    const careful = shopThatAsks((each) => expect(() => ask(each)).toThrow());
    expect([careful.call("shop", "buy").outcome, careful.listState("shop").length]).toEqual(["success", 1]);
  });

  test("may read the chain", () => {
    const chain = shopThatAsks((each) => expect(each.listState("shop")).toHaveLength(1));
    expect(chain.call("shop", "buy").outcome).toBe("success");
  });
});

describe.each(Object.keys(OPENERS))("a stream, %s,", (kind) => {
  let taken;
  async function* withTypo() {
    for (taken = 0; taken < 50;) yield increment(taken++ === 3 && { call: "typo" });
  }

  test("takes nothing after a bad item", async () => {
    const stream = (await start(kind)).executeStream(withTypo());
    const { receipts, error } = await drain(stream);
    expect([receipts.length, taken, error.code]).toEqual([3, 4, "unknown-name"]);
    expect(stream.unfinished).toEqual([increment({ call: "typo" })]);
  });

  test("can refuse a bad item and go on", async () => {
    const { receipts } = await drain((await start(kind)).executeStream(withTypo(), { badItems: "refuse" }));
    expect(receipts.map(({ outcome }) => outcome)).toEqual(Array(50).fill("success").with(3, "refused"));
  });

  test("uses names that its own items give, and items as they were when taken", async () => {
    function* items() {
      yield { init: "code", as: "second" };
      const item = increment({ call: "second" });
      for (const shard of ["1", "2"]) yield Object.assign(item.args, { shard }) && item;
    }
    const [chain, reference] = [await start(kind), await start("in memory")];
    const { receipts } = await drain(chain.executeStream(items()));
    const expected = reference.executeBlock(Array.from(items(), (item) => structuredClone(item)));
    expect(receipts.map(({ stateHash }) => stateHash)).toEqual(expected.map(({ stateHash }) => stateHash));
  });

  test("gives the event loop a turn every 50 ms, and hands back what a fault kept from running", async () => {
    const chain = await start(kind);
    let [now, calls, sinceTurn, longest] = [performance.now(), 0, 0, 0];
    const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
    await chain.mock("counter", () => {
      if (sinceTurn++ === 0) setImmediate(() => (sinceTurn = 0));
      [now, longest] = [now + 1, Math.max(longest, sinceTurn)];
      if (++calls === 300) throw new Error("the mock broke");
    });
    const stream = chain.executeStream(Array(400).fill(increment()));
    const { receipts, error } = await drain(stream);
    clock.mockRestore();
    expect([receipts.length, stream.unfinished.length, error.message]).toEqual([299, 101, "the mock broke"]);
    expect(longest).toBeLessThan(50);
  });
});

test.each(["synchronous", "asynchronous"])("a block is read in pages, %s", async (kind) => {
  const chain = await start(kind);
  const receipts = [await chain.call("counter", "increment_1", { args: { shard: "0" } })];
  receipts.push(...(await chain.executeBlock(Array(600).fill(increment()))));
  for (const limit of [1, 100, 257, 601]) {
    const hashes = [];
    for (let from = 0; from !== undefined;) {
      const { transactions, next } = await chain.getBlock(2, { from, limit });
      expect(transactions).toHaveLength(Math.min(limit, 601 - hashes.length));
      hashes.push(...transactions.map(({ receipt }) => receipt.stateHash));
      from = next;
    }
    expect(hashes).toEqual(receipts.map(({ stateHash }) => stateHash));
  }
});

describe("awaited calls", () => {
  const add = (chain, id, shard = "0") => chain.call("counter", "increment_1", { args: { shard }, id });

  test("run in the order they were made, share a write, and fail alone", async () => {
    const store = flakyStore();
    const [chain, reference] = [await start("asynchronous", store), await start("in memory")];
    const write = vi.spyOn(store.async, "write");
    const calls = [add(chain), chain.call("typo", "x"), add(chain, "a"), add(chain, "a"), add(chain, 5), add(chain)];
    const outcomes = await Promise.allSettled(calls);
    const [one, two, three] = reference.executeBlock(Array(3).fill(increment())).map(({ stateHash }) => stateHash);
    const seen = outcomes.map(({ value, reason }) => value?.stateHash ?? reason.code);
    expect(seen).toEqual([one, "unknown-name", two, two, "invalid-option", three]);
    expect(write).toHaveBeenCalledOnce();
  });

  test("give nothing, not even a balance, before the write has ended", async () => {
    const store = flakyStore();
    const chain = await start("asynchronous", store);
    let fail;
    vi.spyOn(store.async, "write").mockImplementationOnce(() => new Promise((_, reject) => (fail = reject)));
    const settled = vi.fn();
    const calls = [chain.createAccount("carol", { balance: 5 }), chain.balanceOf("carol")];
    for (const call of calls) call.then(settled, settled);
    await vi.waitUntil(() => fail);
    expect(settled).not.toHaveBeenCalled();
    fail(new Error("down"));
    for (const call of calls) await expect(call).rejects.toThrow("down");
  });

  test("remember an id after reopening, and refuse it for another transaction", async () => {
    const store = flakyStore();
    const chain = await start("asynchronous", store);
    const first = await add(chain, "a");
    await chain.close();
    await expect(add(chain)).rejects.toThrow("closed");
    const [reopened, rows] = [await OPENERS.asynchronous(store), store.dump()];
    expect([await add(reopened, "a"), await reopened.getReceipt("a")]).toEqual([first, first]);
    await expect(add(reopened, "a", "1")).rejects.toThrow("a different transaction");
    expect([await reopened.getReceipt("b"), store.dump()]).toEqual([undefined, rows]);
    await add(reopened);
    expect((await reopened.getBlock(2)).transactions).toHaveLength(2);
  });
});

test("a call that is endless only out of its turn holds up no thread", async () => {
  const kind = "(i32.load8_u (i32.const 0))";
  const code = await assemble(`(module (import "env" "ontio_get_input" (func $input (param i32)))
    (import "env" "ontio_storage_write" (func $write (param i32 i32 i32 i32)))
    (import "env" "ontio_storage_read" (func $read (param i32 i32 i32 i32 i32) (result i32))) (memory 1)
    (func (export "invoke") (local i32) (call $input (i32.const 0))
      (if (i32.eq ${kind} (i32.const 2)) (then
        (if (i32.lt_s (call $read (i32.const 1) (i32.const 1) (i32.const 64) (i32.const 8) (i32.const 0)) (i32.const 0))
          (then (loop (br 0))))))
      ${spin(300_000)}
      (if (i32.eq ${kind} (i32.const 1))
        (then (call $write (i32.const 1) (i32.const 1) (i32.const 0) (i32.const 1))))))`);
  const chain = createChain({ chain: "ontology", workers: 2, forceWorkers: true, accounts: { alice: {} } });
  chain.init(chain.deploy(code).module, { as: "flags" });
  vi.spyOn(chain.scheduler, "patience").mockReturnValue(50);
  const argsOf = (index) => Uint8Array.of(1 + (index % 2), index >> 1);
  const items = Array.from({ length: 24 }, (_, at) => ({
    call: "flags",
    entry: "x",
    gasLimit: 9e15,
    argsBytes: argsOf(at),
  }));
  expect(chain.executeBlock(items).map(({ outcome }) => outcome)).toEqual(Array(24).fill("success"));
  await chain.close();
});

test("a failed init leaves no table behind", async () => {
  const chain = await start("in memory");
  const count = () => [...chain.world.state.tables.values()].reduce((sum, { size }) => sum + size, 0);
  const failing = await assemble(`(module (import "env" "memory" (memory 2 16))
    (global (export "__heap_base") i32 (i32.const 1024)) (func (export "_constructor") (result i32) (i32.const 1)))`);
  const { module } = chain.deploy(failing);
  const counts = Array.from({ length: 5 }, () => (expect(chain.init(module).outcome).toBe("rejected"), count()));
  expect(new Set(counts).size).toBe(1);
});

describe("the conformance kit", () => {
  test("passes the disk store, and sound adapters of both kinds", async () => {
    const [db, store] = [fresh(), flakyStore()];
    expect(await checkAdapter({ open: () => DiskStore.open(db) })).toEqual([]);
    expect(await checkAdapter({ open: () => store.sync })).toEqual([]);
    expect(await checkAsyncAdapter({ open: () => store.async })).toEqual([]);
    expect(store.rows.size).toBe(0);
  });

  const mapped = (change) => (write) => (changes) => write(changes.map((each) => ({ ...each, ...change(each) })));
  test.each([
    ["a key holds any text", mapped(({ key }) => ({ key: key.toWellFormed() }))],
    ["a key holds any text", mapped(({ key }) => ({ key: key.slice(0, 2000) }))],
    ["an empty value", mapped(({ value }) => ({ value: value?.length ? value : undefined }))],
    ["a view of a larger buffer", mapped(({ value }) => ({ value: value && new Uint8Array(value.buffer) }))],
    [
      "a write that fails",
      (write) => (changes) => changes.forEach((each) => write(each.key === "refused" ? null : [each])),
    ],
  ])("finds an adapter that fails %s", async (name, spoil) => {
    const [one, other] = [flakyStore(), flakyStore()];
    const open = () => ({ ...one.sync, write: spoil(one.sync.write) });
    expect((await checkAdapter({ open, refuseKey() {} })).join("\n")).toContain(name);
    const write = async (changes) => spoil(other.sync.write)(changes);
    const problems = await checkAsyncAdapter({ open: () => ({ ...other.async, write }), refuseKey() {} });
    expect(problems.join("\n")).toContain(name);
  });
});

test("an unknown name among very many is not compared with them all", () => {
  const chain = createChain({
    chain: "ontology",
    accounts: Object.fromEntries(Array.from(Array(600).keys(), (at) => [`a${at}`, {}])),
  });
  const listings = vi.spyOn(chain.world.state, "keysOf");
  expect(() => chain.balanceOf("nobody")).toThrow('there is no account "nobody"');
  expect(listings).not.toHaveBeenCalled();
});
