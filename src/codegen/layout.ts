import type { Instruction, Module } from "../decode/index.ts";
import type { TranslatorOptions } from "./options.ts";
import type { Outline } from "./outline.ts";
import { weightOf } from "./weights.ts";

/** The number of a case has its part above this bit, and its place in the part below. */
export const PART_SHIFT = 15;

/** A part must stay small enough to optimise even if all its variables are in the frame, which about doubles it. */
const PART_SHARE = 0.4;
const MAY_LEAVE = new Set(["if", "else", "br", "br_if", "br_table", "return"]);

/**
 * Decides which blocks are too deep or too large to be JavaScript statements. Those are always the outer ones, so the
 * inner loops keep their shape. Each place where a branch to one of them lands becomes a case of one `switch`, and a
 * function that is too large is split between cases.
 */
export class Layout {
  /** By the index of the instruction that a case starts at. The first case, 0, is not listed. */
  readonly cases = new Map<number, number>();
  readonly isSplit: boolean;
  private readonly shortestRuns: number[] = [];

  constructor(
    instructions: readonly Instruction[],
    module: Module,
    outline: Outline,
    variablesNeeded: number,
    options: TranslatorOptions,
    /** An instruction at which a case must start, since the function is entered there. */
    entryAt = -1,
  ) {
    const partWeight = outline.whole.weight > options.splitAt ? options.splitAt * PART_SHARE : Infinity;
    this.isSplit = partWeight < Infinity || variablesNeeded > options.maxVariables;
    if (partWeight === Infinity && outline.whole.nesting <= options.maxNesting && entryAt < 0) return;
    const landings = flatten(outline, options.maxNesting, partWeight, entryAt);
    let [number, weight, run] = [0, 0, 0];
    for (let at = 0; at < instructions.length; at++) {
      const extent = outline.extents.get(at);
      const statement = extent && !extent.isFlat && !extent.isTransparent ? extent : undefined;
      const added = weightOf(instructions[at], module) + (statement?.weight ?? 0);
      if (at > 0 && weight + added > partWeight) {
        this.endRun(number, run);
        this.cases.set(at, (number = ((number >> PART_SHIFT) + 1) << PART_SHIFT));
        [weight, run] = [0, 0];
      } else if (landings.has(at)) {
        this.cases.set(at, ++number);
        run = 0;
      }
      if (statement || MAY_LEAVE.has(instructions[at].operator.name)) this.endRun(number, run);
      weight += added;
      run += added;
      at = statement?.endAt ?? at;
    }
  }

  /** The least weight of code that runs each time a part is entered. */
  shortestRun(part: number): number {
    return this.shortestRuns[part] ?? 0;
  }

  /** The case that starts just behind an instruction. */
  caseAfter(at: number): number {
    return this.cases.get(at + 1) as number;
  }

  private endRun(caseNumber: number, weight: number): void {
    const part = caseNumber >> PART_SHIFT;
    this.shortestRuns[part] = Math.min(this.shortestRuns[part] ?? Infinity, weight);
  }
}

function flatten(outline: Outline, maxNesting: number, maxWeight: number, entryAt: number): Set<number> {
  const landings = new Set([entryAt]);
  for (const extent of outline.extents.values()) {
    const holdsEntry = extent.startAt < entryAt && entryAt < extent.endAt;
    extent.isFlat = !extent.isTransparent && (holdsEntry || extent.nesting > maxNesting || extent.weight > maxWeight);
    if (!extent.isFlat) continue;
    landings.add((extent.name === "loop" ? extent.startAt : extent.endAt) + 1);
    if (extent.elseAt >= 0) landings.add(extent.elseAt + 1);
  }
  return landings;
}
