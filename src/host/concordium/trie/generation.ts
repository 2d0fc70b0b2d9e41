import { Locks } from "./locks.ts";
import { countOf, lowestOf, nibbleAt, nibblesOf } from "./nibbles.ts";
import { Entry, Node } from "./node.ts";
import { Stem } from "./stem.ts";
import type { TrieStore } from "./store.ts";
import { linkOf, type StoredNode } from "./stored-node.ts";
import { TrieIterator } from "./iterator.ts";

/** Subtrees that have left the trie. Their rows go only if the transaction is kept. */
export interface Dropped {
  readonly node: Node;
  readonly earlier: Dropped | undefined;
}

/**
 * One call's copy-on-write layer over an instance's state. A key is a range of some bytes, usually the contract's
 * memory, and is read where it lies.
 */
export class Generation {
  root: Node | undefined;
  dropped: Dropped | undefined;
  private locks: Locks | undefined = undefined;
  /** Where the last descent stopped: how many nibbles of its node's stem matched, and how many of the key were left. */
  private matched = 0;
  private left = 0;

  constructor(
    readonly store: TrieStore,
    earlier?: Generation,
  ) {
    const id = earlier ? 0 : store.head.root;
    this.root = id === 0 ? earlier?.root?.copyInto(this) : Node.thaw(this, id, store.node(id));
    this.dropped = earlier?.dropped;
  }

  isLocked(bytes: Uint8Array, start: number, length: number, isPrefix: boolean): boolean {
    return this.locks !== undefined && this.locks.forbid(bytes, start, length, isPrefix);
  }

  lookup(bytes: Uint8Array, start: number, length: number): Entry | undefined {
    return this.nodeAt(bytes, start, length)?.entry;
  }

  /** The key must not be locked, here or in a deletion. An entry that exists is emptied. */
  create(bytes: Uint8Array, start: number, length: number): Entry {
    let node = this.descend(bytes, start, length);
    const end = 2 * (start + length);
    if (!node) node = this.root = Node.create(this, Stem.of(bytes, 2 * start, end));
    else {
      node.rebuilt = true;
      if (this.matched < node.stem.length) node = this.split(node, this.matched);
      if (this.left > 0) {
        const leaf = Node.create(this, Stem.of(bytes, end - this.left + 1, end));
        node.attach(nibbleAt(bytes, end - this.left), leaf);
        node = leaf;
      }
    }
    const entry = (node.entry ??= new Entry());
    entry.resize(0);
    return entry;
  }

  /** Tells whether the key was there. */
  delete(bytes: Uint8Array, start: number, length: number): boolean {
    const node = this.nodeAt(bytes, start, length);
    if (!node?.entry) return false;
    node.entry.alive = false;
    node.entry = undefined;
    node.expanded = node.rebuilt = true;
    if (node.mask === 0) this.remove(node);
    else this.mergeIfNeedless(node);
    return true;
  }

  /** Gives the steps that the chain charges for, which are 0 only if no key has the prefix. */
  deletePrefix(bytes: Uint8Array, start: number, length: number): number {
    const top = this.descend(bytes, start, length);
    if (!top || this.left > 0) return 0;
    let steps = 0;
    const waiting = [top];
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      steps += node.stem.length + 1;
      if (node.entry) node.entry.alive = false;
      if (node.expanded) for (const nibble of nibblesOf(node.mask)) waiting.push(this.child(node, nibble));
    }
    this.remove(top);
    return steps;
  }

  /** Locks the prefix, unless no key has it. */
  iterate(bytes: Uint8Array, start: number, length: number): TrieIterator | undefined {
    const top = this.descend(bytes, start, length);
    if (!top || this.left > 0) return undefined;
    const lock = (this.locks ??= new Locks()).add(bytes, start, length);
    const path = Stem.of(bytes, 2 * start, 2 * (start + length)).concat(top.stem.slice(this.matched));
    return new TrieIterator(this, top, path, length, lock);
  }

  /** The child must exist. */
  child(node: Node, nibble: number): Node {
    const open = node.openChild(nibble);
    if (open?.generation === this) return open;
    const child = open ? open.copyInto(this) : this.thawChild(node.stored as StoredNode, nibble);
    node.attach(nibble, child);
    return child;
  }

  private thawChild({ links, mask }: StoredNode, nibble: number): Node {
    const id = links[linkOf(mask, nibble)];
    return Node.thaw(this, id, this.store.node(id));
  }

  private nodeAt(bytes: Uint8Array, start: number, length: number): Node | undefined {
    const node = this.descend(bytes, start, length);
    return node && this.left === 0 && this.matched === node.stem.length ? node : undefined;
  }

  /** Follows a key as far as the trie has it. */
  private descend(bytes: Uint8Array, start: number, length: number): Node | undefined {
    let node = this.root;
    let position = 2 * start;
    const end = 2 * (start + length);
    while (node) {
      const { stem } = node;
      const matched = stem.commonLength(bytes, position, end);
      position += matched;
      this.matched = matched;
      if (matched < stem.length || position === end) break;
      node.expanded = true;
      const nibble = nibbleAt(bytes, position);
      if ((node.mask & (1 << nibble)) === 0) break;
      node = this.child(node, nibble);
      position++;
    }
    this.left = end - position;
    return node;
  }

  /** Puts a new node above, with the first nibbles of the stem. */
  private split(node: Node, nibbles: number): Node {
    const { stem } = node;
    const above = Node.create(this, stem.slice(0, nibbles));
    this.replace(node, above);
    node.stem = stem.slice(nibbles + 1);
    above.attach(stem.at(nibbles), node);
    return above;
  }

  private remove(node: Node): void {
    const { parent } = node;
    this.dropped = { node, earlier: this.dropped };
    if (!parent) this.root = undefined;
    else {
      parent.detach(node.nibble);
      this.mergeIfNeedless(parent);
    }
  }

  /** A node with no value and one child hands its stem to that child. */
  private mergeIfNeedless(node: Node): void {
    if (node.entry || countOf(node.mask) !== 1) return;
    const nibble = lowestOf(node.mask);
    const child = this.child(node, nibble);
    child.stem = node.stem.followedBy(nibble).concat(child.stem);
    child.rebuilt = true;
    node.detach(nibble);
    this.replace(node, child);
    this.dropped = { node, earlier: this.dropped };
  }

  private replace({ parent, nibble }: Node, replacement: Node): void {
    replacement.parent = parent;
    if (parent) parent.attach(nibble, replacement);
    else this.root = replacement;
  }
}

/**
 * A place in an instance's stack of generations, which is how the node refers to a state. Using a place discards the
 * generations above it. A place that has itself been discarded stands for whatever is on top.
 */
export class StateVersion {
  private constructor(
    private readonly stack: Generation[],
    private readonly height: number,
  ) {}

  static thaw(store: TrieStore): StateVersion {
    return new StateVersion([new Generation(store)], 1);
  }

  use(): Generation {
    const { stack, height } = this;
    if (stack.length > height) stack.length = height;
    return stack[stack.length - 1];
  }

  fork(): StateVersion {
    const earlier = this.use();
    this.stack.push(new Generation(earlier.store, earlier));
    return new StateVersion(this.stack, this.height + 1);
  }
}
