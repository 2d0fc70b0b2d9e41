import { sha256HexOfText } from "../common/hash.ts";
import type { Table, TableDefinition } from "./table.ts";

/**
 * Sixteen slots, by the next hex digit of a key's hash. A slot is empty; or holds one item, as the hash of its key and
 * then that of its value; or holds more, as the hash of the node below.
 */
export type MerkleNode = readonly string[];

/** One for each hashed table, whose name is its scope. */
export const HASH_NODES: TableDefinition<MerkleNode> = { name: "hash" };

const HASH_DIGITS = 64;
const EMPTY_NODE: MerkleNode = Array.from({ length: 16 }, () => "");

/** One hash for a set of keys and values, whatever order they came in. A change costs the logarithm of their number. */
export class MerkleIndex {
  /** Nodes are stored under the digits that lead to them. */
  constructor(private readonly nodes: Table<MerkleNode>) {}

  root(): string {
    return hashNode(this.nodes.get("") ?? EMPTY_NODE);
  }

  /** Takes each changed key with its value's hash in hex, or with undefined if it is gone. */
  update(changes: Iterable<readonly [string, string | undefined]>): void {
    const items = new Map<string, string>();
    for (const [key, valueHash] of changes) items.set(sha256HexOfText(key), valueHash ?? "");
    this.nodes.set("", this.updated("", this.nodes.get("") ?? EMPTY_NODE, items));
  }

  /** Whether the key is in the index with this hash of its value. */
  holds(key: string, valueHash: string): boolean {
    const keyHash = sha256HexOfText(key);
    for (let depth = 0; ; depth++) {
      const slot = this.nodes.get(keyHash.slice(0, depth))?.[parseInt(keyHash[depth], 16)];
      if (slot?.length !== HASH_DIGITS) return slot === keyHash + valueHash;
    }
  }

  /** Hashes each node below `path` again, and gives the number of items, or NaN if a hash is not as stored. */
  recount(path = ""): number {
    return (this.nodes.get(path) ?? EMPTY_NODE).reduce((count, slot, index) => {
      if (slot.length !== HASH_DIGITS) return count + Number(slot !== "");
      const below = path + index.toString(16);
      return hashNode(this.nodes.get(below) ?? EMPTY_NODE) === slot ? count + this.recount(below) : NaN;
    }, 0);
  }

  private updated(path: string, node: MerkleNode, items: Map<string, string>): MerkleNode {
    const groups = new Map<string, Map<string, string>>();
    for (const [keyHash, valueHash] of items) {
      const digit = keyHash[path.length];
      groups.set(digit, (groups.get(digit) ?? new Map<string, string>()).set(keyHash, valueHash));
    }
    const slots = [...node];
    for (const [digit, group] of groups) {
      const index = parseInt(digit, 16);
      slots[index] = this.updatedSlot(path + digit, slots[index], group);
    }
    return slots;
  }

  private updatedSlot(path: string, slot: string, items: Map<string, string>): string {
    const isBranch = slot.length === HASH_DIGITS;
    if (!isBranch) {
      const keyHash = slot.slice(0, HASH_DIGITS);
      if (slot !== "" && !items.has(keyHash)) items.set(keyHash, slot.slice(HASH_DIGITS));
      const present = [...items].filter(([, valueHash]) => valueHash !== "");
      if (present.length < 2) return present[0]?.join("") ?? "";
    }
    const node = this.updated(path, (isBranch && this.nodes.get(path)) || EMPTY_NODE, items);
    const filled = node.filter((below) => below !== "");
    const staysBranch = filled.length > 1 || filled[0]?.length === HASH_DIGITS;
    this.nodes.set(path, staysBranch ? node : undefined);
    return staysBranch ? hashNode(node) : (filled[0] ?? "");
  }
}

function hashNode(node: MerkleNode): string {
  return sha256HexOfText(node.join());
}
