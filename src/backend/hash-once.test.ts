import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { createChain, openChain, verifyStore } from "../node.ts";
import { flakyStore } from "./testing/faults.ts";

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url));
const accounts = { alice: 10n ** 15n, bob: 10n ** 15n };
const twice = (code, options) => [
  { ...code, as: "code" },
  { init: "code", as: "used", ...options },
  { init: "code", as: "idle", ...options },
];
const mint = (owner, amount) => ({ call: "used", entry: "mint", args: [{ owner: { Account: [owner] }, amount }] });

const CASES = {
  concordium: {
    setUp: twice({ deploy: example("token/token.wasm.v1") }, { args: { url: "", hash: { None: [] } } }),
    items: [mint("bob", 1), { ...mint("bob", 2), sender: "bob" }, mint("alice", 3), mint("bob", 4)],
  },
  waves: {
    setUp: twice({ deploy: example("waves-counter/counter.wasm"), abi: example("waves-counter/counter.json") }),
    items: ["1", "2", "1"].map((shard) => ({ call: "used", entry: "increment_1", args: { shard } })),
  },
  ontology: {
    setUp: [
      { deploy: example("ontology-token/token.wasm"), abi: example("ontology-token/token.abi.json"), as: "code" },
      { init: "code", as: "used" },
    ],
    items: [
      { call: "used", entry: "init", args: ["alice", 100] },
      { call: "used", entry: "transfer", args: ["alice", "bob", 7] },
    ],
  },
};

async function streamed(chain, items, options) {
  const stream = chain.executeStream(items, options);
  const receipts = [];
  for await (const receipt of stream) receipts.push(receipt);
  return Object.assign(receipts, { stateHashes: stream.stateHashes });
}
const asBlock = (chain, items, options) => chain.executeBlock(items, options);

const HOMES = {
  memory: (options) => createChain(options),
  threads: (options) => createChain({ ...options, workers: 2, forceWorkers: true }),
  awaited: (options) => openChain({ ...options, adapter: flakyStore().async }),
  disk(options) {
    const db = mkdtempSync(path.join(tmpdir(), "tollway-hash-once-"));
    onTestFinished(() => {
      expect(verifyStore(db).problems).toEqual([]);
      rmSync(db, { recursive: true });
    });
    return createChain({ ...options, db });
  },
};

describe.each(Object.entries(CASES))("on %s", (name, { setUp, items }) => {
  const usual = createChain({ chain: name, accounts });
  usual.executeBlock(setUp);
  const receipts = usual.executeBlock(items);
  const stateHashes = { [usual.addressOf("used")]: receipts.at(-1).stateHash };

  const ways = Object.keys(HOMES).flatMap((home) => [
    [home, asBlock],
    [home, streamed],
  ]);
  test.each(ways)("in %s, %O that hashes once differs only in where the hash is", async (home, run) => {
    const chain = await HOMES[home]({ chain: name, accounts });
    await chain.executeBlock(setUp);
    const given = await run(chain, items, { hashOnce: true });
    expect(given.stateHashes).toEqual(stateHashes);
    expect([...given].map((each) => ({ ...each }))).toEqual(
      receipts.map((each) => ({ ...each, stateHash: undefined })),
    );
    expect((await chain.call("used", items.at(-1).entry, { args: items.at(-1).args })).stateHash).toMatch(/^\w{64}$/);
    await chain.close();
  });
});

test("an instance that only a contract called is among the hashes", () => {
  const chain = createChain({ chain: "waves", accounts });
  chain.deploy(example("waves-shop/shop.wasm"), { as: "code" });
  const price = (value) => [{ key: "price", type: "integer", value }];
  const { address: shop } = chain.init("code", { as: "shop", args: price(100) });
  const { address: mill } = chain.init("code", { as: "mill", args: price(10) });
  const args = [{ key: "supplier", type: "binary", value: "ref:mill" }];
  const block = chain.executeBlock([{ call: "shop", entry: "buy", amount: 100, args }], { hashOnce: true });
  expect(block[0].outcome).toBe("success");
  expect(Object.keys(block.stateHashes)).toEqual([shop, mill].sort());
});

test("a mistaken option is refused", () => {
  const chain = createChain({ chain: "waves" });
  expect(() => chain.executeBlock([], { hashOnce: "yes" })).toThrow("hashOnce must be one of true, false");
  expect(() => chain.executeBlock([], { hashonce: true })).toThrow("hashOnce");
});
