import type { BackendChain, BackendOptions, BlockItem } from "../../src/node.ts";
import { createChain, read } from "./package.ts";

export interface Workload {
  open(options: BackendOptions, holders: number): BackendChain;
  /** Transaction number `index`. */
  item(index: number, holders: number): BlockItem;
}

const SENDER = "ab".repeat(32);
const ACCOUNTS = { alice: { address: SENDER, balance: 10n ** 18n } };
const TOKEN = { deploy: read("examples/token/token.wasm.v1"), as: "code" };
const MINTS_PER_CALL = 250;

function littleEndian(value: number, bytes: number): string {
  return Buffer.from(value.toString(16).padStart(2 * bytes, "0"), "hex")
    .reverse()
    .toString("hex");
}

/** Scattered, as real addresses are. */
function holder(index: number): string {
  return `00${littleEndian(Math.imul(index + 1, 0x9e3779b1) >>> 0, 4).repeat(8)}`;
}

function randomHolder(index: number, holders: number): string {
  const mixed = Math.imul(index ^ (Math.imul(index, 0x85ebca6b) >>> 13), 0xc2b2ae35) >>> 0;
  return holder(mixed % holders);
}

function mint(first: number, count: number): BlockItem {
  const amounts = Array.from({ length: count }, (_, offset) => `${holder(first + offset)}64`);
  return { call: "token", entry: "mint", argsHex: littleEndian(count, 2) + amounts.join("") };
}

function run(chain: BackendChain, items: BlockItem[]): void {
  const failed = chain.executeBlock(items).find(({ outcome }) => outcome !== "success");
  if (failed) throw new Error(`setting up failed: ${failed.message}`);
}

/** A store that has its holders already is only opened. */
function openToken(options: BackendOptions, holders: number): BackendChain {
  const chain = createChain({ chain: "concordium", accounts: ACCOUNTS, ...options }) as BackendChain;
  if (chain.block.height > 1) return chain;
  const supply = { call: "token", entry: "mint", argsHex: `010000${SENDER}ffffffffffff7f` };
  run(chain, [TOKEN, { init: "code", as: "token", argsHex: "000000" }, supply]);
  for (let first = 0; first < holders;) {
    const block: BlockItem[] = [];
    for (; first < holders && block.length < 100; first += MINTS_PER_CALL) block.push(mint(first, MINTS_PER_CALL));
    run(chain, block);
  }
  return chain;
}

export const WORKLOADS = {
  /** Calls of a few milliseconds that share only their payer. */
  independent: {
    open(options) {
      const chain = createChain({ chain: "concordium", accounts: ACCOUNTS, ...options }) as BackendChain;
      run(chain, [
        { deploy: read("bench/programs/kernels/kernels.wasm.v1"), as: "code" },
        { init: "code", as: "kernels" },
      ]);
      return chain;
    },
    item: () => ({ call: "kernels", entry: "sha256", argsHex: littleEndian(300, 4) }),
  },
  /** Calls of a few milliseconds that each read what the one before wrote. */
  conflicting: { open: openToken, item: () => mint(0, MINTS_PER_CALL) },
  /** One sender pays a random holder. */
  transfer: {
    open: openToken,
    item: (index, holders) => ({
      call: "token",
      entry: "transfer",
      argsHex: `0100000100${SENDER}${randomHolder(index, holders)}0000`,
    }),
  },
  /** Tiny calls, on ten shards in turn. */
  counter: {
    open(options) {
      const chain = createChain({ chain: "waves", accounts: { alice: {} }, ...options }) as BackendChain;
      const [deploy, abi] = ["wasm", "json"].map((kind) => read(`examples/waves-counter/counter.${kind}`));
      run(chain, [
        { deploy, abi, as: "code" },
        { init: "code", as: "counter" },
      ]);
      return chain;
    },
    item: (index) => ({ call: "counter", entry: "increment_1", args: { shard: String(index % 10) } }),
  },
} satisfies Record<string, Workload>;
