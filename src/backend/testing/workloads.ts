import { readFileSync } from "node:fs";
import path from "node:path";
import { assemble } from "../../files/index.ts";
import { Random } from "../../shapes/index.ts";

const ROOT = path.join(import.meta.dirname, "../../..");
const read = (file) => new Uint8Array(readFileSync(path.join(ROOT, file)));
const text = (file) => readFileSync(path.join(ROOT, file), "utf8");
const range = (length) => Array.from({ length }, (_, index) => index);

/** Calls in different lanes touch different state, apart from coins. */
export const LANES = 8;
const lanes = range(LANES);
const hexOf = (name, bytes) => Buffer.from(name.padEnd(bytes, ".")).toString("hex");
const SENDERS = ["rich", "rich", "rich", "modest", "poor"];

/** Gives a function that picks a whole number below its argument. */
export function seeded(seed) {
  const random = new Random(seed);
  return (bound) => random.below(bound);
}

function accounts(balances, addressBytes) {
  const names = ["rich", "modest", "poor", ...lanes.flatMap((lane) => [`from${lane}`, `to${lane}`])];
  const address = (name) => addressBytes && hexOf(name, addressBytes);
  return Object.fromEntries(
    names.map((name, index) => [name, { balance: balances[index] ?? 0, address: address(name) }]),
  );
}

const holder = (name) => `00${hexOf(name, 32)}`;
const byte = (number) => number.toString(16).padStart(2, "0");
const integer = (key, value) => [{ key, type: "integer", value }];
const [govmCounter, govmStore] = await Promise.all(
  ["counter", "store"].map((name) => assemble(text(`spec-tests/vectors/govm/${name}.wat`))),
);

/** For each chain: its accounts, a first block, and the kinds of transaction in a lane. Some fail, and money runs out. */
export const WORKLOADS = {
  concordium: {
    accounts: accounts([10n ** 13n, 3_020_000, 9000], 32),
    first: [
      { deploy: read("examples/token/token.wasm.v1"), as: "token" },
      { deploy: read("examples/piggy-bank/piggy-bank.wasm"), version: 0, as: "piggy" },
      { init: "piggy", as: "bank", argsHex: hexOf("poor", 32) },
      ...lanes.flatMap((lane) => [
        { init: "token", as: `token${lane}`, argsHex: "000000" },
        { call: `token${lane}`, entry: "mint", argsHex: `0200${holder("rich")}ff7f${holder("modest")}7f` },
      ]),
    ],
    kinds: [
      (lane, sender, pick) => {
        const argsHex = `010000${byte(pick(100))}${holder(sender)}${holder(`to${pick(LANES)}`)}0000`;
        return { call: `token${lane}`, entry: "transfer", sender, argsHex };
      },
      (lane) => ({ view: `token${lane}`, entry: "balanceOf", argsHex: `010000${holder("to0")}` }),
      (_lane, sender, pick) => ({ call: "bank", entry: "insert", sender, amount: pick(4000) }),
    ],
    rare: (lane) => ({ init: "token", as: `token${lane}`, argsHex: "000000" }),
  },
  waves: {
    accounts: accounts([10n ** 12n, 3000, 300]),
    first: [
      {
        deploy: read("examples/waves-counter/counter.wasm"),
        abi: text("examples/waves-counter/counter.json"),
        as: "code",
      },
      { deploy: read("examples/waves-shop/shop.wasm"), as: "shop" },
      { init: "code", as: "counter" },
      ...lanes.flatMap((lane) => [
        { init: "shop", as: `shop${lane}`, args: integer("price", 100) },
        { init: "shop", as: `mill${lane}`, args: integer("price", lane % 4 === 3 ? 80 : 50) },
      ]),
    ],
    kinds: [
      (lane, sender) => ({ call: "counter", entry: "increment_1", sender, args: { shard: String(lane) } }),
      (lane, sender, pick) => {
        const args = [{ key: "supplier", type: "binary", value: `ref:mill${lane}` }];
        return { call: `shop${lane}`, entry: "buy", sender, amount: 50 + pick(300), args };
      },
    ],
    rare: () => ({ init: "code", as: "counter" }),
  },
  ontology: {
    accounts: accounts([0]),
    first: [
      {
        deploy: read("examples/ontology-token/token.wasm"),
        abi: text("examples/ontology-token/token.abi.json"),
        as: "code",
      },
      { init: "code", as: "gold" },
      { call: "gold", entry: "init", args: ["rich", 1_000_000] },
      ...lanes.map((lane) => ({ call: "gold", entry: "transfer", args: ["rich", `from${lane}`, 500] })),
    ],
    kinds: [
      (lane, _sender, pick) => {
        const [from, to] = pick(3) ? [`from${lane}`, `to${lane}`] : [`to${lane}`, `from${lane}`];
        return { call: "gold", entry: "transfer", sender: from, args: [from, to, 100 * pick(4)] };
      },
      (lane) => ({ view: "gold", entry: "balanceOf", args: [`to${lane}`] }),
    ],
    rare: (lane) => ({ init: "code", as: "silver", address: hexOf(`silver${lane}`, 20) }),
  },
  govm: {
    accounts: accounts([10n ** 12n, 3000, 300], 20),
    first: [
      { deploy: govmCounter, as: "counter" },
      { deploy: govmStore, as: "store" },
      ...lanes.flatMap((lane) => [
        { init: "counter", as: `counter${lane}`, address: hexOf(`counter${lane}`, 20) },
        { init: "store", as: `store${lane}`, address: hexOf(`store${lane}`, 20) },
      ]),
    ],
    kinds: [
      (lane, sender, pick) => ({ call: `counter${lane}`, entry: "Increment", sender, args: { value: pick(9) } }),
      (lane, sender, pick) => ({ call: `store${lane}`, entry: "Receive", sender, args: { amount: pick(200) } }),
      (lane, sender, pick) => {
        const args = { to: [...Buffer.from(hexOf("poor", 20), "hex")], amount: pick(200) };
        return { call: `store${lane}`, entry: "Send", sender, args };
      },
    ],
    rare: (lane, sender) => ({ call: `store${lane}`, entry: "Create", sender }),
  },
};

/** `conflicts` is the percentage of transactions that are in lane 0. The others take the lanes in turn. */
export function randomBlock(chain, seed, length, conflicts) {
  const { kinds, rare } = WORKLOADS[chain];
  const pick = seeded(seed);
  return range(length).map((index) => {
    const kind = pick(40) === 0 ? rare : kinds[pick(kinds.length)];
    return kind(pick(100) < conflicts ? 0 : index % LANES, SENDERS[pick(SENDERS.length)], pick);
  });
}

/** All that a receipt shows, as plain data. */
export function fieldsOf(receipt) {
  return { ...receipt, returnHex: receipt.returnHex, return: receipt.return, events: receipt.events };
}

/** All of a chain's state, as text. */
export function rowsOf(chain) {
  return Array.from(
    chain.rows(),
    ({ table, key, value }) => `${table} ${key} ${Buffer.from(value).toString("hex")}`,
  ).sort();
}

/** The reference: one method call for each item, and then the next block. */
export function callOneByOne(chain, items) {
  const receipts = items.map(({ deploy, init, call, view, entry, ...options }) => {
    if (deploy) return chain.deploy(deploy, options);
    if (init) return chain.init(init, options);
    return call ? chain.call(call, entry, options) : chain.view(view, entry, options);
  });
  chain.nextBlock();
  return receipts;
}

/** The blocks of a chain that can be played again. */
export function blockAt(chain, height) {
  return height === 1 ? WORKLOADS[chain].first : randomBlock(chain, height, 20, 30);
}
