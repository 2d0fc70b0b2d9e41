import { trap } from "../../../machine/index.ts";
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

  addNode(node: Node): void {
    node.place = this.nodes.push(node) - 1;
    if (node.entry) this.addEntry(node.entry);
  }

  addEntry(entry: Entry): void {
    entry.place = this.entries.push(entry) - 1;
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
