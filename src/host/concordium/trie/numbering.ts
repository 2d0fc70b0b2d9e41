import { trap } from "../../../machine/index.ts";
import { TrieIterator } from "./iterator.ts";
import { nibblesOf } from "./nibbles.ts";
import type { Entry, Node } from "./node.ts";

export type NumberingMark = readonly [nodes: number, entries: number];

/**
 * The places that the chain's engine gives to the nodes and entries of a stack of generations, in the order in which it
 * copies or makes them. Its handles are such places. That shows only under protocols 4 and 5, which can resume a call in
 * another generation: a handle then stands for whatever has its place there, and crashes the engine if nothing has.
 */
export class Numbering {
  /** After a crash, no call can go on in any of these generations. */
  hasCrashed = false;
  private readonly nodes: Node[] = [];
  private readonly entries: Entry[] = [];
  private readonly places = new WeakMap<Node | Entry, number>();

  addNode(node: Node): void {
    this.places.set(node, this.nodes.push(node) - 1);
    if (node.entry) this.addEntry(node.entry);
  }

  addEntry(entry: Entry): void {
    this.places.set(entry, this.entries.push(entry) - 1);
  }

  placeOf(member: Node | Entry): number {
    return this.places.get(member) as number;
  }

  node(place: number): Node {
    return this.nodes[place] ?? this.crash();
  }

  entry(place: number): Entry {
    return this.entries[place] ?? this.crash();
  }

  mark(): NumberingMark {
    return [this.nodes.length, this.entries.length];
  }

  cutBack([nodes, entries]: NumberingMark): void {
    this.nodes.length = nodes;
    this.entries.length = entries;
  }

  crash(): never {
    this.hasCrashed = true;
    trap("a state handle was used after an interrupt had lost it, which is a defect of protocols 4 and 5");
  }
}

/** Knows its nodes only by their places, so that it can go on in a generation that is not its own. */
export class NumberedIterator extends TrieIterator {
  private place = this.numbering.placeOf(this.top);
  /** Counts the children of the node at `place`, once it has arrived there. */
  private nextChild: number | undefined = undefined;
  private readonly above: [place: number, nextChild: number, pathLength: number][] = [];

  private get numbering(): Numbering {
    return this.generation.numbering as Numbering;
  }

  override unlock(): void {
    this.generation.release(this.lock);
  }

  protected override walk(): Entry | undefined {
    for (;;) {
      const node = this.numbering.node(this.place);
      if (this.nextChild === undefined) {
        this.nextChild = 0;
        this.steps += node.stem.length;
        if (node.entry) return node.entry;
      }
      const nibble = nibblesOf(node.mask).at(this.nextChild);
      if (nibble !== undefined) {
        this.above.push([this.place, this.nextChild + 1, this.path.length]);
        this.place = this.numbering.placeOf(this.enter(node, nibble));
        this.nextChild = undefined;
        continue;
      }
      const parent = this.above.pop();
      if (!parent) return undefined;
      [this.place, this.nextChild] = parent;
      this.steps += this.path.length - parent[2];
      this.path.resize(parent[2]);
    }
  }
}
