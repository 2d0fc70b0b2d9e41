// Some of the node's branches leave operands on its stack that Wasm discards (`Compile`, `NewDisassembly`). Later code
// takes those for the operands that were waiting below the branch's target.
import { instruction, type Instruction, type LocalRun, type OperatorName } from "../../../decode/index.ts";
import type { Walk } from "./walk.ts";

export const TRAP_MESSAGES = ["Ontology fails at a br_table to a loop that has a result, if there is no operand"];

/** A branch that is taken with the wrong stack. */
export interface Leftover {
  readonly label: number;
  /** For each operand below the target, the operand whose value it then has. */
  sourceOf(place: number): number;
  /** How many operands wait below the target. */
  readonly waiting: number;
  /** The node reads a top operand, where the function has none but what earlier branches left. */
  readonly readsEmptyStack: boolean;
}

/** The targets at which the live instruction in hand leaves something behind. */
export function leftoversOf({ operator: { name }, index, labels }: Instruction, walk: Walk): Leftover[] {
  if (name !== "br" && name !== "br_if" && name !== "br_table") return [];
  const height = walk.operands.length - Number(name !== "br");
  return [...new Set([...labels, index])].flatMap((label): Leftover[] => {
    const { result, isLoop, height: waiting } = walk.target(label);
    const spare = height - waiting;
    if (walk.isFunctionLabel(label)) return [];
    // A branch to a loop keeps the top operand, as if it were the loop's result.
    if (isLoop && result && (spare > 0 || name === "br_table")) {
      const sourceOf = (place: number) => (place === waiting - 1 ? height - 1 : place + 1);
      return [{ label, waiting, sourceOf, readsEmptyStack: height === 0 }];
    }
    // A `br_if` that carries no value discards nothing.
    if (name !== "br_if" || result || spare === 0) return [];
    return [{ label, waiting, sourceOf: (place) => place + spare, readsEmptyStack: false }];
  });
}

/** The locals that a `LeftoverWriter` uses: a selector, whether anything has been left, and a slot for each operand. */
export function leftoverLocals(stackHeight: number): LocalRun[] {
  return [
    { count: 2, type: "i32" },
    { count: stackHeight + 1, type: "i64" },
  ];
}

/** Writes a body in which operands wait out each block in locals, where a branch can move them as the node's does. */
export class LeftoverWriter {
  private position = 0;
  private readonly selector: number;
  private readonly hasLeftAny: number;
  private readonly firstSlot: number;

  constructor(
    private readonly output: Instruction[],
    private readonly walk: Walk,
    firstLocal: number,
  ) {
    [this.selector, this.hasLeftAny, this.firstSlot] = [firstLocal, firstLocal + 1, firstLocal + 2];
  }

  /** Call it before the walk passes the instruction. */
  write(given: Instruction): void {
    const { walk } = this;
    const { name } = given.operator;
    this.position = given.position;
    const leftovers = walk.isLive ? leftoversOf(given, walk) : [];
    if (name === "end" && walk.blocks.length > 1 && walk.target(0).beganLive) this.close(given);
    else if (walk.isLive && (name === "block" || name === "loop" || name === "if")) this.open(given);
    else if (leftovers.length === 0) this.output.push(given);
    else this.branch(given, leftovers);
  }

  private open(given: Instruction): void {
    const hasCondition = given.operator.name === "if";
    this.spill(hasCondition);
    if (hasCondition) this.add("local.get", this.selector);
    this.output.push(given);
  }

  private close(given: Instruction): void {
    const { result, height } = this.walk.target(0);
    this.output.push(given);
    if (result) this.store(height, result);
    this.reload(this.walk.target(1).height, height);
    if (result) this.load(height, result);
  }

  private branch(given: Instruction, leftovers: readonly Leftover[]): void {
    const { name } = given.operator;
    this.spill(name !== "br");
    if (name === "br") return this.leave(leftovers[0], 0);
    if (name === "br_table") return this.branchByTable(given, leftovers);
    this.add("local.get", this.selector).add("if");
    this.leave(leftovers[0], 1);
    this.add("end").reload(this.walk.target(0).height, this.walk.operands.length - 1);
  }

  /** Each affected target gets a block of its own, behind which the operands move. */
  private branchByTable({ index, labels }: Instruction, leftovers: readonly Leftover[]): void {
    const detours = new Map(leftovers.map(({ label }, place) => [label, place]));
    const redirect = (label: number) => detours.get(label) ?? label + leftovers.length;
    leftovers.forEach(() => this.add("block"));
    this.add("local.get", this.selector);
    this.output.push(instruction("br_table", this.position, { index: redirect(index), labels: labels.map(redirect) }));
    leftovers.forEach((leftover, place) => this.add("end").leave(leftover, leftovers.length - 1 - place));
  }

  private leave({ label, waiting, sourceOf, readsEmptyStack }: Leftover, addedBlocks: number): void {
    if (readsEmptyStack) this.add("local.get", this.hasLeftAny).add("i32.eqz").add("if").add("trap", 0).add("end");
    for (let place = 0; place < waiting; place++) {
      this.add("local.get", this.firstSlot + sourceOf(place)).add("local.set", this.firstSlot + place);
    }
    this.add("i32.const", 1).add("local.set", this.hasLeftAny);
    this.add("br", label + addedBlocks);
  }

  /** Moves the operands of the innermost block into locals. */
  private spill(hasSelector: boolean): void {
    const { operands } = this.walk;
    if (hasSelector) this.add("local.set", this.selector);
    for (let place = operands.length - 1 - Number(hasSelector); place >= this.walk.target(0).height; place--) {
      this.store(place, operands[place]);
    }
  }

  private reload(from: number, to: number): void {
    for (let place = from; place < to; place++) this.load(place, this.walk.operands[place]);
  }

  private store(place: number, type: string): void {
    if (type === "i32") this.add("i64.extend_i32_u");
    this.add("local.set", this.firstSlot + place);
  }

  private load(place: number, type: string): void {
    this.add("local.get", this.firstSlot + place);
    if (type === "i32") this.add("i32.wrap_i64");
  }

  private add(name: OperatorName, index = 0): this {
    this.output.push(instruction(name, this.position, { index }));
    return this;
  }
}
