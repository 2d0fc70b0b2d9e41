import type { Step } from "./registers.ts";
import type { BodyWriter } from "./writer.ts";

/** The budget must be right before each of these, since control or the gas may depend on it from there. */
const SETTLING = new Set(
  "loop if else end br br_if br_table return unreachable call call_indirect memory.grow".split(" "),
);

/**
 * The budget (D6) is `copy_budget` in `Artifact::run_config` of the crate concordium-wasm 6.0.0.
 * This keeps it in an i64 global, which no amount of gas can overflow. A segment's charge and copies are added
 * up beforehand, so it costs one addition, and a test only if its copies outnumber its charge. That a failing copy
 * traps a few instructions late cannot be seen, because the whole segment is already paid for.
 */
export class CopyCounter {
  /** What the global lacks. */
  private unsettled = 0;
  /** What the global must hold for the copies since it was last settled. */
  private needed = 0;

  constructor(
    private readonly writer: BodyWriter,
    private readonly global: number,
  ) {}

  /** Call this just before the step is written. */
  count({ instruction, copies }: Step): void {
    const { name } = instruction.operator;
    if (name === "charge") this.unsettled += instruction.index;
    this.unsettled -= copies;
    if (copies > 0) this.needed = Math.max(this.needed, -this.unsettled);
    if (!SETTLING.has(name)) return;
    // A branch is credited as if it were taken, and the code after it takes that back.
    const takenPrice = name === "br_if" ? instruction.second : 0;
    this.unsettled += takenPrice;
    this.settle();
    this.unsettled -= takenPrice;
  }

  settle(): void {
    const { writer, global, needed, unsettled } = this;
    if (needed > 0) writer.add("global.get", global).i64(needed).add("i64.lt_u").trapIf("copies");
    if (unsettled !== 0) writer.add("global.get", global).i64(unsettled).add("i64.add").add("global.set", global);
    this.unsettled = this.needed = 0;
  }
}

/** A function that means what it says in Wasm, with the counting added. */
export function writeCounted(writer: BodyWriter, steps: readonly Step[], counter: CopyCounter): void {
  for (const step of steps) {
    writer.position = step.instruction.position;
    counter.count(step);
    writer.keep(step.instruction);
  }
}
