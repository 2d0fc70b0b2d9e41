import { instruction, type FunctionType, type Instruction, type Module } from "../../../decode/index.ts";
import type { CopyCounter } from "./copy-counter.ts";
import { NO_REGISTER, type Operand } from "./operands.ts";
import { RESULT_REGISTER, type Move, type Step } from "./registers.ts";
import type { BodyWriter } from "./writer.ts";

/**
 * The chain's registers have 64 bits whatever they hold, and most i32 instructions leave the upper half as it was
 * (upstream's `unary_i32` and `binary_i32`). Where a module can see that half, these added i64 globals take it along
 * with each i32 that leaves a function's registers.
 */
export interface UpperHalves {
  readonly result: number;
  /** One for each of the module's own globals. */
  readonly firstGlobal: number;
  /** One for each place in a list of parameters. */
  readonly firstArgument: number;
}

/**
 * Writes a function in which each register is an i64 local, after the parameters, and no value stays on the stack:
 *
 *     local.get $r5  i32.wrap_i64  i32.const 1  i32.add  i64.extend_i32_u  local.set $r6
 *
 * The original body becomes a block, so that trailing instructions can follow it.
 */
export class RegisterBodyWriter {
  private readonly firstRegister: number;

  constructor(
    private readonly writer: BodyWriter,
    private readonly module: Module,
    private readonly type: FunctionType,
    private readonly halves: UpperHalves | undefined,
  ) {
    this.firstRegister = type.parameters.length;
  }

  write(steps: readonly Step[], counter: CopyCounter | undefined): void {
    const { writer, halves } = this;
    writer.position = steps[0].instruction.position;
    this.type.parameters.forEach((type, index) => {
      writer.add("local.get", index);
      if (type === "i32") this.widen(halves && (() => writer.add("global.get", halves.firstArgument + index)));
      this.set(index);
    });
    writer.add("block");
    for (const step of steps) {
      writer.position = step.instruction.position;
      counter?.count(step);
      for (const move of step.moves) this.move(move);
      this.writeStep(step);
    }
    counter?.settle();
    this.readResult();
    writer.add("end");
  }

  private writeStep(step: Step): void {
    const { writer } = this;
    const { instruction: original, operands } = step;
    const { name, immediates } = original.operator;
    if (name.startsWith("local.") || name.endsWith(".const") || name === "drop") return;
    if (name === "select") return this.select(step);
    if (step.destinations) return this.branchTable(original, operands, step.destinations);
    if (name === "return") this.readResult();
    if (this.halves) this.sendUpperHalves(step, this.halves);
    for (const operand of operands) this.read(operand);
    if (immediates === "block") writer.add(name);
    else writer.keep(original);
    if (step.target === NO_REGISTER) return;
    if (step.resultType === "i32") this.widen(this.halves && this.upperHalfOf(step, this.halves));
    this.set(step.target);
  }

  private select({ operands: [first, second, condition], instruction: original, target }: Step): void {
    this.readWhole(first);
    this.readWhole(second);
    this.read(condition);
    this.writer.keep(original);
    this.set(target);
  }

  /** Each label has a register of its own, so the table first leads to a block that makes the right move. */
  private branchTable(
    original: Instruction,
    [value, selector]: readonly Operand[],
    destinations: ReadonlyMap<number, number>,
  ): void {
    const { writer } = this;
    const places = new Map([...destinations.keys()].map((label, place) => [label, place]));
    const placeOf = (label: number): number => places.get(label) as number;
    for (let left = places.size; left > 0; left--) writer.add("block");
    this.read(selector);
    writer.keep(
      instruction("br_table", original.position, {
        index: placeOf(original.index),
        labels: original.labels.map(placeOf),
      }),
    );
    for (const [label, to] of destinations) {
      writer.add("end");
      this.move({ from: value, to });
      writer.add("br", label + places.size - 1 - placeOf(label));
    }
  }

  private sendUpperHalves({ instruction: { operator, index }, operands }: Step, halves: UpperHalves): void {
    const send = (operand: Operand, global: number): void => {
      if (operand.type !== "i32") return;
      this.readWhole(operand);
      this.writer.add("global.set", global);
    };
    if (operator.name === "global.set") send(operands[0], halves.firstGlobal + index);
    if (operator.name !== "call" && operator.name !== "call_indirect") return;
    const { parameters } = operator.name === "call" ? this.module.functions[index].type : this.module.types[index];
    parameters.forEach((_, place) => send(operands[place], halves.firstArgument + place));
    // A host function sets no upper half for its result.
    this.writer.i64(0).add("global.set", halves.result);
  }

  /** Gives what writes the value whose upper half goes with an i32 result, or nothing if that half is 0. */
  private upperHalfOf(
    { instruction: { operator, index }, target }: Step,
    halves: UpperHalves,
  ): (() => void) | undefined {
    if (operator.name === "global.get") return () => this.writer.add("global.get", halves.firstGlobal + index);
    if (operator.name.startsWith("call")) return () => this.writer.add("global.get", halves.result);
    if (operator.accessBytes > 0 || operator.name === "memory.size") return undefined;
    return () => this.get(target);
  }

  private widen(readUpperHalf: (() => void) | undefined): void {
    this.writer.add("i64.extend_i32_u");
    if (!readUpperHalf) return;
    readUpperHalf();
    this.writer.add("i64.const", 0, -1).add("i64.and").add("i64.or");
  }

  private readResult(): void {
    const [type] = this.type.results;
    if (type === "i32" && this.halves) this.get(RESULT_REGISTER).add("global.set", this.halves.result);
    if (type) this.get(RESULT_REGISTER);
    if (type === "i32") this.writer.add("i32.wrap_i64");
  }

  private move({ from, to }: Move): void {
    this.readWhole(from);
    this.set(to);
  }

  private read({ type, register, constant }: Operand): void {
    if (constant) this.writer.add(constant.operator.name, constant.index, constant.second);
    else if (type === "i32") this.get(register).add("i32.wrap_i64");
    else this.get(register);
  }

  private readWhole({ register, constant }: Move["from"]): void {
    if (!constant) this.get(register);
    else if (constant.operator.name === "i32.const") this.writer.i64(constant.index);
    else this.writer.add("i64.const", constant.index, constant.second);
  }

  private get(register: number): BodyWriter {
    return this.writer.add("local.get", this.firstRegister + register);
  }

  private set(register: number): void {
    this.writer.add("local.set", this.firstRegister + register);
  }
}
