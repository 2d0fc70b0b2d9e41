import type { LocalRun } from "../decode/index.ts";
import type { Value } from "./values.ts";

export const KINDS = {
  charge: 0,
  constant: 1,
  "local.get": 2,
  "local.set": 3,
  "local.tee": 4,
  unary: 5,
  binary: 6,
  load: 7,
  store: 8,
  if: 9,
  br: 10,
  br_if: 11,
  br_table: 12,
  return: 13,
  call: 14,
  call_indirect: 15,
  drop: 16,
  select: 17,
  "global.get": 18,
  "global.set": 19,
  effect: 20,
  unreachable: 21,
  trap: 22,
} as const;

export type Kinds = typeof KINDS;

/** Where a branch goes. */
export class Label {
  /** The step at which to go on. */
  target = 0;
  /** For a loop, the index of its instruction in the function's body. */
  loopAt = -1;
  /** For a loop, how many loops it is in, itself among them. */
  loopDepth = 0;

  constructor(
    /** The slots of the frame, locals among them, that lie below the block. */
    readonly height: number,
    /** The values that a branch carries. */
    readonly arity: number,
  ) {}
}

const NOWHERE = new Label(0, 0);
const NO_LABELS: readonly Label[] = [];

/** An instruction, with all that can be looked up before it runs. */
export class Step {
  /** For `if`, where to go when the condition is zero; for `br_table`, the default. */
  label = NOWHERE;
  labels = NO_LABELS;

  constructor(
    readonly kind: Kinds[keyof Kinds],
    /** As in `Instruction`, but a load or store has its width as `second`. */
    readonly index = 0,
    readonly second = 0,
    /** A constant, or the entry of an operator in its table. */
    readonly detail: Value = undefined,
    /** About how many plain steps it takes as long as. */
    readonly work = 1,
  ) {}
}

export interface Routine {
  readonly functionIndex: number;
  readonly parameterCount: number;
  readonly resultCount: number;
  readonly locals: readonly LocalRun[];
  /** What a frame of it adds to the call depth. */
  readonly depth: number;
  readonly steps: readonly Step[];
  /** For each step and for the end, the work of all the steps before it. A plain step counts as 1. */
  readonly workBefore: readonly number[];
}
