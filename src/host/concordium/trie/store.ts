import { sha256Hex } from "../../../common/hash.ts";
import { DATA_CODEC, type Codec, type State, type Table, type TableDefinition } from "../../../state/index.ts";
import { NODE_CODEC } from "./codec.ts";
import { EMPTY_STATE_HASH, nodeInput, withHashes } from "./hashes.ts";
import { nibbleAt, nibblesOf } from "./nibbles.ts";
import { Stem } from "./stem.ts";
import { LINK_WORDS, linkOf, type StoredNode } from "./stored-node.ts";

export class TrieHead {
  constructor(
    /** The root's id, or 0 for an empty state. */
    readonly root: number,
    readonly nextId: number,
    /** The root's row stands in for the hash until that is asked for. */
    private top: StoredNode | string,
  ) {}

  /** In hex. */
  get hash(): string {
    return typeof this.top === "string" ? this.top : (this.top = sha256Hex(nodeInput(withHashes(this.top))));
  }
}

const HEAD_CODEC: Codec<TrieHead> = {
  encode: ({ root, nextId, hash }) => DATA_CODEC.encode({ root, nextId, hash }),
  decode(bytes) {
    const { root, nextId, hash } = DATA_CODEC.decode(bytes) as TrieHead;
    return new TrieHead(root, nextId, hash);
  },
};

const HEADS: TableDefinition<TrieHead> = { name: "concordium-tries", codec: HEAD_CODEC };
const NODES: TableDefinition<StoredNode> = { name: "concordium-nodes", codec: NODE_CODEC };
const EMPTY = new TrieHead(0, 1, EMPTY_STATE_HASH);

/** The lasting state of one V1 instance. A node keeps its id for as long as it is in the trie. */
export class TrieStore {
  readonly nodes: Table<StoredNode, number>;
  private readonly heads: Table<TrieHead>;

  constructor(
    state: State,
    private readonly address: string,
  ) {
    this.nodes = state.table(NODES, address);
    this.heads = state.table(HEADS);
  }

  /** Undefined for an instance that has no trie. */
  static hashOf(state: State, address: string): string | undefined {
    return state.table(HEADS).get(address)?.hash;
  }

  get head(): TrieHead {
    return this.heads.get(this.address) ?? EMPTY;
  }

  set head(head: TrieHead) {
    this.heads.set(this.address, head);
  }

  node(id: number): StoredNode {
    const node = this.nodes.get(id);
    if (!node) throw new Error(`the stored state of ${this.address} is damaged: it lacks node ${id}`);
    return node;
  }

  deleteSubtree(id: number): void {
    const waiting = [id];
    for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
      const { links } = this.node(next);
      for (let link = 0; link < links.length; link += LINK_WORDS) waiting.push(links[link]);
      this.nodes.delete(next);
    }
  }

  /** In the order of their keys. */
  *entries(prefix: Uint8Array): Iterable<[key: Uint8Array, value: Uint8Array]> {
    const wanted = 2 * prefix.length;
    const { root } = this.head;
    const waiting: [id: number, above: Stem][] = root === 0 ? [] : [[root, Stem.EMPTY]];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const { stem, value, mask, links } = this.node(next[0]);
      const path = next[1].concat(stem);
      const isInside = path.length >= wanted;
      if (path.commonLength(prefix, 0, wanted) < Math.min(path.length, wanted)) continue;
      if (value && isInside) yield [path.packed(), value];
      for (const nibble of nibblesOf(isInside ? mask : mask & (1 << nibbleAt(prefix, path.length))).reverse()) {
        waiting.push([links[linkOf(mask, nibble)], path.followedBy(nibble)]);
      }
    }
  }
}
