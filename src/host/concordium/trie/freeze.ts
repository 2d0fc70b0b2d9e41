import type { Generation } from "./generation.ts";
import { digestOf, EMPTY_STATE_HASH, hashValue } from "./hashes.ts";
import { countOf, lowestOf, nibblesOf } from "./nibbles.ts";
import type { Node } from "./node.ts";
import { TrieHead, type TrieStore } from "./store.ts";
import { DIGEST_BYTES, LINK_WORDS, linkOf, LONGEST_INLINE_VALUE, NO_LINKS, StoredNode } from "./stored-node.ts";

export const LONGEST_INLINE_STEM = 63;
const CHILD_BYTES = 9;

/** The end of a generation: first what it costs to keep, and then, if that is paid, the keeping. */
export class Freeze {
  /** The chain's count of new bytes (`MutableTrie::freeze`). */
  readonly size: number;
  /** Children come before their parents. */
  private readonly rebuilt: Node[] = [];

  constructor(private readonly generation: Generation) {
    const reached = reachedNodes(generation.root);
    let size = 0;
    for (let index = reached.length - 1; index >= 0; index--) {
      const node = reached[index];
      if (!node.rebuilt && !node.entry?.isNew) continue;
      node.rebuilt = true;
      if (node.parent) node.parent.rebuilt = true;
      this.rebuilt.push(node);
      size += sizeOf(node);
    }
    this.size = size;
  }

  /** Writes the changed nodes. They are hashed when that is first needed. */
  save(): void {
    const { store, root, dropped } = this.generation;
    if (root && !root.rebuilt) return;
    for (let next = dropped; next; next = next.earlier) deleteRows(store, next.node);
    let { nextId } = store.head;
    let top: StoredNode | undefined;
    for (const node of this.rebuilt) {
      const row = rowOf(node);
      store.nodes.set((node.id ||= nextId++), row);
      const { parent } = node;
      if (node === root || !parent) top = row;
      else link(parent, node, row);
    }
    store.head = new TrieHead(root?.id ?? 0, nextId, top ?? EMPTY_STATE_HASH);
  }
}

function link(parent: Node, { id, nibble }: Node, row: StoredNode): void {
  const { mask, stored } = parent;
  (parent.changedChildren ??= stored?.changedChildren?.slice() ?? new Array<StoredNode>(16))[nibble] = row;
  parent.unhashed |= 1 << nibble;
  const place = linkOf(mask, nibble);
  if (mask !== stored?.mask || stored.links[place] !== id) (parent.links ??= newLinks(parent))[place] = id;
}

/** Parents come before their children. A node of an earlier generation learns here who its parent is now. */
function reachedNodes(root: Node | undefined): Node[] {
  const reached = root ? [root] : [];
  for (let index = 0; index < reached.length; index++) {
    const node = reached[index];
    for (let rest = node.opened; rest !== 0; rest &= rest - 1) {
      const child = (node.children as Node[])[lowestOf(rest)];
      child.parent = node;
      reached.push(child);
    }
  }
  return reached;
}

function sizeOf({ stem, mask, entry }: Node): number {
  const stemBytes = (stem.length > LONGEST_INLINE_STEM ? 5 : 1) + stem.length;
  return stemBytes + CHILD_BYTES * countOf(mask) + (entry?.isNew ? DIGEST_BYTES + entry.length : 0);
}

function rowOf(node: Node): StoredNode {
  const { stem, entry, mask, stored } = node;
  // Contracts write their root value back after every call, most often as it was.
  const isSame = entry !== undefined && stored?.value !== undefined && (!entry.isNew || entry.equals(stored.value));
  const value = isSame ? stored.value : entry?.finish();
  const keepsHash = value !== undefined && (mask !== 0 || value.length > LONGEST_INLINE_VALUE);
  const valueHash = keepsHash ? (isSame && stored.valueHash) || digestOf(hashValue(value)) : undefined;
  const links = mask === 0 ? NO_LINKS : (node.links ?? (mask === stored?.mask ? stored.links : newLinks(node)));
  const unhashed = (node.unhashed | (stored?.unhashed ?? 0)) & mask;
  const changedChildren = unhashed === 0 ? undefined : (node.changedChildren ?? stored?.changedChildren);
  return new StoredNode(stem, value, valueHash, mask, links, unhashed, changedChildren);
}

/** The links that stay, with room for those that are new. */
function newLinks({ mask, stored }: Node): number[] {
  if (mask === stored?.mask) return stored.links.slice();
  // Pushed, since V8 reads an array that was made with a length more slowly ever after.
  const links: number[] = [];
  while (links.length < countOf(mask) * LINK_WORDS) links.push(0);
  if (!stored) return links;
  for (const nibble of nibblesOf(mask & stored.mask)) {
    const [from, to] = [linkOf(stored.mask, nibble), linkOf(mask, nibble)];
    for (let word = 0; word < LINK_WORDS; word++) links[to + word] = stored.links[from + word];
  }
  return links;
}

function deleteRows(store: TrieStore, top: Node): void {
  for (const { id, mask, opened, stored } of reachedNodes(top)) {
    if (!stored) continue;
    for (const nibble of nibblesOf(mask & ~opened)) store.deleteSubtree(stored.links[linkOf(stored.mask, nibble)]);
    store.nodes.delete(id);
  }
}
