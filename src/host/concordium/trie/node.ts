import { ByteBuffer } from "../byte-buffer.ts";
import type { Stem } from "./stem.ts";
import type { StoredNode } from "./stored-node.ts";

/** A value as one generation has it. Until it is `owned`, a change costs a copy. */
export class Entry extends ByteBuffer {
  alive = true;
  /** Its place in a `Numbering`, where there is one. */
  place = 0;
  /** Whether an earlier generation of this transaction owned it. */
  private wasOwned = false;

  get isNew(): boolean {
    return this.owned || this.wasOwned;
  }

  share(): Entry {
    const entry = new Entry(this.bytes, this.length);
    entry.wasOwned = this.isNew;
    return entry;
  }
}

/** A node that a transaction has reached. Only the generation that it belongs to may change it. */
export class Node {
  entry: Entry | undefined = undefined;
  /** The nibbles that have a child. */
  mask = 0;
  /** Those of them whose child is in `children`. The others are as `stored` has them. */
  opened = 0;
  children: Node[] | undefined = undefined;
  parent: Node | undefined = undefined;
  /** Its place under `parent`. */
  nibble = 0;
  /**
   * Whether the chain's engine would have copied its children into this generation (`make_owned`), which deleting a
   * prefix pays for (`delete_prefix`).
   */
  expanded = false;
  /** Whether the chain would store it afresh. */
  rebuilt = false;
  /** Its place in a `Numbering`, where there is one. */
  place = 0;
  /** These three are filled as its children are stored, and become those of its row. `links` only if an id changes. */
  links: number[] | undefined = undefined;
  unhashed = 0;
  changedChildren: StoredNode[] | undefined = undefined;

  /** `id` is 0 for a node that has no row yet. */
  constructor(
    readonly generation: object,
    public stem: Stem,
    public id: number,
    readonly stored: StoredNode | undefined,
  ) {}

  static create(generation: object, stem: Stem): Node {
    const node = new Node(generation, stem, 0, undefined);
    node.expanded = node.rebuilt = true;
    return node;
  }

  static thaw(generation: object, id: number, stored: StoredNode): Node {
    const node = new Node(generation, stored.stem, id, stored);
    node.mask = stored.mask;
    if (stored.value) node.entry = new Entry(stored.value);
    return node;
  }

  copyInto(generation: object): Node {
    const node = new Node(generation, this.stem, this.id, this.stored);
    node.entry = this.entry?.share();
    node.mask = this.mask;
    node.opened = this.opened;
    node.children = this.children?.slice();
    node.rebuilt = this.rebuilt;
    return node;
  }

  openChild(nibble: number): Node | undefined {
    return this.opened & (1 << nibble) ? this.children?.[nibble] : undefined;
  }

  attach(nibble: number, child: Node): void {
    (this.children ??= new Array<Node>(16))[nibble] = child;
    this.mask |= 1 << nibble;
    this.opened |= 1 << nibble;
    child.parent = this;
    child.nibble = nibble;
  }

  detach(nibble: number): void {
    this.mask &= ~(1 << nibble);
    this.opened &= this.mask;
    this.rebuilt = true;
  }
}
