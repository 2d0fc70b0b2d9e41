import { crc32 } from "node:zlib";
import { assemble } from "../../files/index.ts";
import { defineChain } from "../../host.ts";
import { randomBlock, WORKLOADS } from "./workloads.ts";

/**
 * A store over a map, with an adapter of each kind. Like a careless driver, it hands out its own Buffers, gives null
 * for no row, and keeps the bytes that it is given. `faults` says which operations fail, by number: "before" they have
 * any effect, or "after".
 */
export function flakyStore(seed = undefined, faults = {}) {
  const rows = new Map(seed?.rows);
  const store = { rows, faults, operations: 0 };
  const operate = (work) => {
    const fault = store.faults[store.operations++];
    const value = fault === "before" ? undefined : work();
    if (fault) throw new Error("the store failed");
    return value;
  };
  const find = (table, key) => rows.get(JSON.stringify([table, key]))?.value ?? null;
  const write = (changes) =>
    operate(() => {
      for (const { table, key, value } of changes) {
        const id = JSON.stringify([table, key]);
        if (value === undefined) rows.delete(id);
        else rows.set(id, { table, key, value: Buffer.from(value.buffer, value.byteOffset, value.length) });
      }
    });
  return Object.assign(store, {
    dump: () =>
      Array.from(rows, ([id, { value }]) => id + crc32(value))
        .sort()
        .join("\n"),
    sync: {
      get: (table, key) => operate(() => find(table, key)),
      keys: (table) => operate(() => [...rows.values()].flatMap((row) => (row.table === table ? row.key : []))),
      write,
    },
    async: {
      async *rows() {
        yield* operate(() => rows.values());
      },
      read: async (table, keys) => operate(() => keys.map((key) => find(table, key))),
      write: async (changes) => write(changes),
    },
  });
}

/** It adds to one of three totals by editing the value that it read, traps past 100, and shrugs off a failed read. */
const add = {
  type: "i32 -> i32",
  gas: 1,
  call({ storage, trap }, amount) {
    const key = String(amount % 3);
    let total = Uint8Array.of(0);
    try {
      total = storage("totals").get(key) ?? total;
    } catch {
      // The call must throw all the same.
    }
    total[0] += amount;
    storage("totals").set(key, total);
    return total[0] <= 100 ? total[0] : trap("too large");
  },
};

export const PLAIN = {
  imports: { env: { add } },
  code: await assemble(`(module (import "env" "add" (func $add (param i32) (result i32))) (memory 1)
    (export "add" (func $add)) (func (export "init")) (func (export "small") (drop (call $add (i32.const 4))))
    (func (export "large") (drop (call $add (i32.const 60)))))`),
};

const addresses = {
  ofAccount: (name) => `@${name}`,
  ofInstance: ({ sequence }) => `#${sequence}`,
  parse: (text, kind) => (text.startsWith(kind === "account" ? "@" : "#") ? text : undefined),
};

const ownChain = {
  options: {
    chain: defineChain({ name: "adder", imports: PLAIN.imports, addresses }),
    accounts: { alice: { balance: 100 } },
  },
  first: [
    { deploy: PLAIN.code, as: "code" },
    { init: "code", as: "adder" },
  ],
  items: Array.from({ length: 12 }, (_, at) => ({ call: "adder", entry: at % 3 ? "small" : "large", amount: at })),
};

/** For each chain: its options, a first block, and a seeded mix of transactions. */
export const SUBJECTS = {
  ...Object.fromEntries(
    Object.entries(WORKLOADS).map(([chain, { accounts, first, rare }]) => {
      const items = [first[0], rare(1, "rich"), ...randomBlock(chain, 17, 10, 60)];
      return [chain, { options: { chain, accounts }, first, items }];
    }),
  ),
  "a chain of one's own": ownChain,
};
