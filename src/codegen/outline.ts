import type { Instruction, Module } from "../decode/index.ts";
import { weightOf } from "./weights.ts";

/** A block, loop or `if`. Positions are indexes into the function's instructions. */
export class Extent {
  elseAt = -1;
  endAt = -1;
  /** Whether any branch names it. */
  isTarget = false;
  /** How many levels of JavaScript statements it would need, its own among them. */
  nesting = 0;
  weight = 0;
  /** Whether it is written as cases of the function's `switch`, in place of a statement of its own. */
  isFlat = false;

  constructor(
    readonly name: string,
    readonly startAt: number,
  ) {}

  /** A block or loop that nothing branches to needs no code. */
  get isTransparent(): boolean {
    return !this.isTarget && this.name !== "if";
  }
}

/** What the translator must know of a function before it starts to write it. */
export class Outline {
  /** By where they start. */
  readonly extents = new Map<number, Extent>();
  readonly whole = new Extent("function", -1);
  touchesMemory = false;
  hasLoop = false;
  private readonly localsMentioned = new Set<number>();
  private readonly assignments = new Map<number, number[]>();

  constructor(instructions: readonly Instruction[], module: Module) {
    const open = [this.whole];
    for (let at = 0; at < instructions.length; at++) {
      const instruction = instructions[at];
      open[open.length - 1].weight += weightOf(instruction, module);
      if (instruction.operator.accessBytes > 0) this.touchesMemory = true;
      else if (!instruction.operator.signature) this.note(instruction, at, open);
    }
  }

  get localCount(): number {
    return this.localsMentioned.size;
  }

  extentAt(startAt: number): Extent {
    return this.extents.get(startAt) as Extent;
  }

  isAssignedIn(local: number, { startAt, endAt }: Extent): boolean {
    const positions = this.assignments.get(local) ?? [];
    let [low, high] = [0, positions.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (positions[middle] < startAt) low = middle + 1;
      else high = middle;
    }
    return low < positions.length && positions[low] < endAt;
  }

  private note({ operator: { name }, index, labels }: Instruction, at: number, open: Extent[]): void {
    switch (name) {
      case "local.get":
        this.localsMentioned.add(index);
        break;
      case "local.set":
      case "local.tee":
        this.localsMentioned.add(index);
        if (!this.assignments.get(index)?.push(at)) this.assignments.set(index, [at]);
        break;
      case "block":
      case "loop":
      case "if":
        this.hasLoop ||= name === "loop";
        open.push(new Extent(name, at));
        this.extents.set(at, open[open.length - 1]);
        break;
      case "else":
        open[open.length - 1].elseAt = at;
        break;
      case "end":
        close(open, at);
        break;
      case "br":
      case "br_if":
      case "br_table":
        open[open.length - 1 - index].isTarget = true;
        for (const label of labels) open[open.length - 1 - label].isTarget = true;
    }
  }
}

function close(open: Extent[], at: number): void {
  const extent = open.pop() as Extent;
  const outer = open.at(-1);
  extent.endAt = at;
  if (!outer) return;
  if (!extent.isTransparent) extent.nesting++;
  outer.nesting = Math.max(outer.nesting, extent.nesting);
  outer.weight += extent.weight;
}
