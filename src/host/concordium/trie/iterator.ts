import { ByteBuffer } from "../byte-buffer.ts";
import type { Generation } from "./generation.ts";
import type { Lock } from "./locks.ts";
import { lowestOf, packedLength } from "./nibbles.ts";
import type { Entry, Node } from "./node.ts";
import type { Stem } from "./stem.ts";

const NOT_ARRIVED = -1;

/** Walks the keys under a prefix in order. Its lock keeps the shape of that subtree as it is. */
export class TrieIterator {
  /** What the last `next` walked, in nibbles. */
  steps = 0;
  /** The length in bytes of the current key. It is the prefix until the first `next`. */
  keyLength: number;
  private node: Node;
  /** The children of `node` that are still to come. */
  private remaining = NOT_ARRIVED;
  /** One nibble in each byte. */
  protected readonly path = new ByteBuffer();

  constructor(
    public generation: Generation,
    protected readonly top: Node,
    path: Stem,
    prefixLength: number,
    protected readonly lock: Lock,
  ) {
    this.node = top;
    this.keyLength = prefixLength;
    this.extendPath(path);
  }

  next(): Entry | undefined {
    this.steps = 0;
    const entry = this.walk();
    this.keyLength = packedLength(this.path.length);
    return entry;
  }

  copyKey(target: Uint8Array, at: number, offset: number, length: number): void {
    const { bytes, length: nibbles } = this.path;
    for (let position = 2 * offset; position < 2 * (offset + length); position += 2) {
      target[at++] = (bytes[position] << 4) | (position + 1 < nibbles ? bytes[position + 1] : 0);
    }
  }

  unlock(): void {
    this.lock.count(-1);
  }

  protected walk(): Entry | undefined {
    for (;;) {
      const { node } = this;
      if (this.remaining === NOT_ARRIVED) {
        this.remaining = node.mask;
        this.steps += node.stem.length;
        if (node.entry) return node.entry;
      }
      if (this.remaining !== 0) this.goDown(lowestOf(this.remaining));
      else if (node === this.top) return undefined;
      else this.goUp();
    }
  }

  private goDown(nibble: number): void {
    this.node = this.enter(this.node, nibble);
    this.remaining = NOT_ARRIVED;
  }

  protected enter(node: Node, nibble: number): Node {
    if (!node.expanded) this.generation.expand(node);
    const child = this.generation.child(node, nibble);
    this.steps++;
    this.path.resize(this.path.length + 1);
    this.path.bytes[this.path.length - 1] = nibble;
    this.extendPath(child.stem);
    return child;
  }

  private goUp(): void {
    const { parent, nibble, stem } = this.node;
    this.node = parent as Node;
    this.remaining = this.node.mask & (-2 << nibble);
    this.steps += 1 + stem.length;
    this.path.resize(this.path.length - 1 - stem.length);
  }

  private extendPath(stem: Stem): void {
    const { path } = this;
    const start = path.length;
    path.resize(start + stem.length);
    for (let index = 0; index < stem.length; index++) path.bytes[start + index] = stem.at(index);
  }
}
