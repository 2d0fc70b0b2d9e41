import { Locks } from "./locks.ts";
import { countOf, lowestOf, nibbleAt, nibblesOf } from "./nibbles.ts";
import { Entry, Node } from "./node.ts";
import { Stem } from "./stem.ts";
import { Numbering, type NumberingMark } from "./numbering.ts";
import type { TrieStore } from "./store.ts";
import { linkOf, type StoredNode } from "./stored-node.ts";

/** Subtrees that have left the trie. Their rows go only if the transaction is kept. */
export interface Dropped {
  readonly node: Node;
  readonly earlier: Dropped | undefined;
}

/** What one transaction may add to its tries, in nodes that it has made or copied and still holds. */
export interface NodeAllowance {
  nodesLeft: number;
  /** Ends the running contract. */
  exceedNodes(): void;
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
  matched = 0;
  private left = 0;
  /** Its share of the allowance. */
  private held = 0;
  private readonly numberingAtStart: NumberingMark | undefined;

  constructor(
    readonly store: TrieStore,
    earlier?: Generation,
    readonly numbering: Numbering | undefined = earlier?.numbering,
    private readonly allowance: NodeAllowance | undefined = earlier?.allowance,
  ) {
    const id = earlier ? 0 : store.head.root;
    this.root = id === 0 ? earlier?.root?.copyInto(this) : Node.thaw(this, id, store.node(id));
    this.dropped = earlier?.dropped;
    this.numberingAtStart = numbering?.mark();
    if (this.root) numbering?.addNode(this.root);
  }

  /** Gives up its places, and those of the generations after it. */
  discard(): void {
    if (this.numberingAtStart) this.numbering?.cutBack(this.numberingAtStart);
  }

  /** Hands back its share of the allowance. */
  refund(): void {
    this.hold(-this.held);
  }

  release(prefix: Uint8Array): void {
    this.locks?.release(prefix);
  }

  /** The node must not be expanded yet. */
  expand(node: Node): void {
    node.expanded = true;
    if (this.numbering) for (const nibble of nibblesOf(node.mask)) this.numbering.addNode(this.child(node, nibble));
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
    if (!node) {
      this.hold(1);
      node = this.root = Node.create(this, Stem.of(bytes, 2 * start, end));
      this.numbering?.addNode(node);
    } else {
      node.rebuilt = true;
      const branch = this.matched < node.stem.length ? this.split(node, this.matched) : undefined;
      node = branch ?? node;
      if (this.left > 0) {
        this.hold(1);
        const leaf = Node.create(this, Stem.of(bytes, end - this.left + 1, end));
        node.attach(nibbleAt(bytes, end - this.left), leaf);
        this.numbering?.addNode(leaf);
        node = leaf;
      }
      if (branch) this.numbering?.addNode(branch);
    }
    if (!node.entry) {
      node.entry = new Entry();
      this.numbering?.addEntry(node.entry);
      // A numbering keeps each entry, even one that is deleted from a node that stays.
      if (this.numbering && node.mask !== 0) this.hold(1);
    }
    node.entry.resize(0);
    return node.entry;
  }

  /** Tells whether the key was there. */
  delete(bytes: Uint8Array, start: number, length: number): boolean {
    const node = this.nodeAt(bytes, start, length);
    if (!node?.entry) return false;
    node.entry.alive = false;
    node.entry = undefined;
    node.rebuilt = true;
    if (!node.expanded) this.expand(node);
    if (node.mask === 0) this.remove(node, node.stored ? 0 : 1);
    else this.mergeIfNeedless(node);
    return true;
  }

  /** Gives the steps that the chain charges for, which are 0 only if no key has the prefix. */
  deletePrefix(bytes: Uint8Array, start: number, length: number): number {
    const top = this.descend(bytes, start, length);
    if (!top || this.left > 0) return 0;
    let steps = 0;
    let [nodes, mayHaveRows] = [0, false];
    const waiting = [top];
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      steps += node.stem.length + 1;
      nodes++;
      mayHaveRows ||= node.stored !== undefined || (node.mask !== 0 && !node.expanded);
      if (node.entry) node.entry.alive = false;
      if (node.expanded) for (const nibble of nibblesOf(node.mask)) waiting.push(this.child(node, nibble));
    }
    this.remove(top, mayHaveRows ? 0 : nodes);
    return steps;
  }

  /** Locks the prefix and returns the top of its subtree, unless no key has it. */
  lock(bytes: Uint8Array, start: number, length: number): Node | undefined {
    const top = this.descend(bytes, start, length);
    if (!top || this.left > 0) return undefined;
    (this.locks ??= new Locks()).add(bytes, start, length);
    return top;
  }

  /** The child must exist. */
  child(node: Node, nibble: number): Node {
    const open = node.openChild(nibble);
    if (open?.generation === this) return open;
    if (open) this.hold(1);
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
      if (!node.expanded) this.expand(node);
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
    this.hold(1);
    const above = Node.create(this, stem.slice(0, nibbles));
    this.replace(node, above);
    node.stem = stem.slice(nibbles + 1);
    above.attach(stem.at(nibbles), node);
    return above;
  }

  private hold(nodes: number): void {
    this.held += nodes;
    if (this.allowance && (this.allowance.nodesLeft -= nodes) < 0 && nodes > 0) this.allowance.exceedNodes();
  }

  /** `rowless` is the size of a subtree in which no node has a row, so that it can be forgotten, and otherwise 0. */
  private drop(node: Node, rowless: number): void {
    if (rowless === 0) this.dropped = { node, earlier: this.dropped };
    else if (!this.numbering) this.hold(-rowless);
  }

  private remove(node: Node, rowless: number): void {
    const { parent } = node;
    this.drop(node, rowless);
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
    this.drop(node, node.stored ? 0 : 1);
  }

  private replace({ parent, nibble }: Node, replacement: Node): void {
    replacement.parent = parent;
    if (parent) parent.attach(nibble, replacement);
    else this.root = replacement;
  }
}

/**
 * A place in an instance's stack of generations, which is how the node refers to a state. Using a place discards the
 * generations above it (`MutableTrie::normalize`). A place that has itself been discarded stands for whatever is on
 * top.
 */
export class StateVersion {
  private constructor(
    private readonly stack: Generation[],
    private readonly height: number,
  ) {}

  static thaw(store: TrieStore, isNumbered = false, allowance?: NodeAllowance): StateVersion {
    return new StateVersion([new Generation(store, undefined, isNumbered ? new Numbering() : undefined, allowance)], 1);
  }

  use(): Generation {
    const { stack, height } = this;
    if (stack.length > height) {
      stack[height].discard();
      for (const generation of stack.splice(height)) generation.refund();
    }
    return stack[stack.length - 1];
  }

  fork(): StateVersion {
    const earlier = this.use();
    this.stack.push(new Generation(earlier.store, earlier));
    return new StateVersion(this.stack, this.height + 1);
  }
}
