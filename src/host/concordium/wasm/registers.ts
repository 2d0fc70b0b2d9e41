import {
  instruction,
  LocalTypes,
  yielding,
  type FunctionType,
  type Instruction,
  type Module,
  type ValueType,
} from "../../../decode/index.ts";
import { chargeOf, definedBody, type MeteredBody } from "../../../meter/index.ts";
import { NO_REGISTER, Operands, type Operand } from "./operands.ts";

/** The function's result goes here, whether or not it is also a local. Upstream: `RETURN_VALUE_LOCATION`. */
export const RESULT_REGISTER = 0;

/** A copy of all 64 bits. */
export interface Move {
  readonly from: Pick<Operand, "register" | "constant">;
  readonly to: number;
}

/** A live instruction as the chain's engine runs it. */
export interface Step {
  readonly instruction: Instruction;
  /** Made before the instruction acts. */
  readonly moves: Move[];
  /** How many of those spend the copy budget. */
  copies: number;
  operands: readonly Operand[];
  /** Where its result goes. */
  target: number;
  resultType: ValueType | undefined;
  /** For a `br_table` that carries a value: the register that it goes to, by label. */
  destinations: ReadonlyMap<number, number> | undefined;
}

export type Departure = "D3" | "D4" | "D5" | "trailing";

/** A function with the registers that the chain's engine gives it, in upstream's `BackPatch::handle_opcode`. */
export interface RegisterCode {
  readonly steps: readonly Step[];
  readonly registerCount: number;
  /** The ways in which it may differ from its meaning in Wasm, each with the byte where it first does. */
  readonly departures: ReadonlyMap<Departure, number>;
  /** Whether it may read as an i64 a register that was written as an i32. */
  readonly mixesWidths: boolean;
}

interface Label {
  readonly height: number;
  readonly result: ValueType | undefined;
  /** Where a branch leaves its value. A loop has no such register. */
  readonly register: number;
}

export function assignRegisters(module: Module, functionIndex: number, body: MeteredBody): RegisterCode {
  const assignment = new Assignment(module, functionIndex);
  for (const next of body.instructions) assignment.add(next);
  return assignment;
}

class Assignment implements RegisterCode {
  readonly steps: Step[] = [];
  readonly departures = new Map<Departure, number>();
  mixesWidths = false;

  private readonly locals: LocalTypes;
  private readonly operands: Operands;
  private readonly labels: Label[];
  private readonly result: ValueType | undefined;
  /** How many blocks have been opened in dead code, or -1 in live code. */
  private deadDepth = -1;

  constructor(
    private readonly module: Module,
    functionIndex: number,
  ) {
    const { parameters, results } = module.functions[functionIndex].type;
    this.result = results.at(0);
    this.locals = new LocalTypes(parameters, definedBody(module, functionIndex).locals);
    this.operands = new Operands(Math.max(this.locals.count, results.length));
    this.labels = [{ height: 0, result: this.result, register: this.result ? RESULT_REGISTER : NO_REGISTER }];
  }

  get registerCount(): number {
    return this.operands.registerCount;
  }

  add(next: Instruction): void {
    const { name } = next.operator;
    if (this.labels.length === 0) this.depart("trailing", next, this.resultDiffersFromLocal());
    if (this.deadDepth > 0 || (this.deadDepth === 0 && name !== "end" && name !== "else")) {
      if (next.operator.immediates === "block") this.deadDepth++;
      if (name === "end") this.deadDepth--;
    } else if (name === "br_if" && this.label(next.index).register !== NO_REGISTER) {
      for (const part of splitCarryingBranch(next)) this.assign(part);
    } else {
      this.assign(next);
    }
  }

  private assign(next: Instruction): void {
    const step: Step = {
      instruction: next,
      moves: [],
      copies: 0,
      operands: [],
      target: NO_REGISTER,
      resultType: undefined,
      destinations: undefined,
    };
    const { name, signature } = next.operator;
    if (name === "i32.const" || name === "i64.const")
      this.operands.push(name === "i32.const" ? "i32" : "i64", NO_REGISTER, next);
    else if (name === "memory.grow") this.growMemory(step);
    else if (signature) this.apply(step, next.operator.pops, signature.results.at(0));
    else this.assignVariable(step);
    this.steps.push(step);
  }

  private assignVariable(step: Step): void {
    const { operator, index } = step.instruction;
    switch (operator.name) {
      case "local.get":
        return this.operands.push(this.locals.at(index), index);
      case "local.set":
        return this.writeLocal(step, index);
      case "local.tee":
        this.writeLocal(step, index);
        return this.operands.push(this.locals.at(index), index);
      case "global.get":
        return this.apply(step, 0, this.module.globals[index].type);
      case "global.set":
      case "drop":
      case "charge":
        return this.apply(step, operator.pops, undefined);
      case "select":
        step.operands = this.operands.popMany(operator.pops);
        return this.produce(step, step.operands[0].type);
      case "call":
        return this.call(step, this.module.functions[index].type);
      case "call_indirect":
        return this.call(step, this.module.types[index]);
      default:
        return this.assignControl(step);
    }
  }

  private assignControl(step: Step): void {
    const { operator, index } = step.instruction;
    switch (operator.name) {
      case "block":
      case "loop":
      case "if":
        return this.open(step);
      case "else":
      case "end":
        return this.close(step);
      case "br_if":
        return this.branchIf(step, this.label(index));
      case "br":
        this.deliver(step, this.label(index));
        break;
      case "return":
        this.deliver(step, this.labels[0]);
        break;
      case "br_table":
        this.branchTable(step);
    }
    this.operands.popMany(this.operands.height - this.label(0).height);
    this.deadDepth = 0;
  }

  private apply(step: Step, operandCount: number, result: ValueType | undefined): void {
    step.operands = this.operands.popMany(operandCount);
    if (result) this.produce(step, result);
  }

  private call(step: Step, { parameters, results }: FunctionType): void {
    this.apply(step, parameters.length + step.instruction.operator.pops, results.at(0));
  }

  private produce(step: Step, type: ValueType): void {
    step.target = this.operands.takeTemporary();
    step.resultType = type;
    this.operands.push(type, step.target);
  }

  /** The page count passes through a temporary, as `InstrSeqTransformer::run` adds a host call that charges for it. */
  private growMemory(step: Step): void {
    const move = { from: this.operands.pop(), to: this.operands.takeTemporary() };
    step.moves.push(move);
    this.operands.push("i32", move.to);
    this.apply(step, 1, "i32");
  }

  /** D4 comes from the `LocalSet` arm of `BackPatch::handle_opcode`, which saves the old value only here. */
  private writeLocal(step: Step, local: number): void {
    const lowestHolder = this.operands.holdersOf(local).at(0);
    if (lowestHolder) {
      if (lowestHolder.height < this.label(0).height)
        this.depart("D4", step.instruction, this.operands.holdsI64(local));
      this.copy(step, { register: local, constant: undefined }, this.operands.detach(local));
    }
    const value = this.operands.pop();
    const previous = this.steps[this.steps.length - 1];
    if (!lowestHolder && previous.target !== NO_REGISTER) previous.target = local;
    else this.copy(step, value, local);
  }

  private open(step: Step): void {
    const { operator, type } = step.instruction;
    if (operator.name === "if") step.operands = [this.operands.pop()];
    const result = type.results.at(0);
    const register = result && operator.name !== "loop" ? this.operands.takeTemporary() : NO_REGISTER;
    this.labels.push({ height: this.operands.height, result, register });
  }

  private close(step: Step): void {
    const label = this.label(0);
    const isLive = this.deadDepth < 0;
    this.deadDepth = -1;
    if (isLive) this.deliver(step, label);
    if (step.instruction.operator.name === "else") return;
    this.labels.pop();
    if (!label.result) return;
    if (label.register !== NO_REGISTER) this.operands.push(label.result, label.register);
    else if (!isLive) this.operands.push(label.result, this.operands.takeTemporary());
  }

  /** As in `BackPatch::push_br_if_jump`, the value goes to the label's register whether or not it branches (D3, D5). */
  private branchIf(step: Step, label: Label): void {
    const { register, result } = label;
    const condition = this.operands.pop();
    step.operands = [condition];
    if (register === NO_REGISTER || !result) return;
    this.deliver(step, label);
    if (step.copies > 0) {
      const overwritesI64 = result === "i32" && this.operands.holdsI64(register);
      if (register < this.locals.count) {
        this.depart("D3", step.instruction, overwritesI64 || this.resultDiffersFromLocal());
      } else if (condition.register === register || this.operands.holdersOf(register).length > 0) {
        this.depart("D5", step.instruction, overwritesI64);
      }
    }
    this.operands.push(result, register);
  }

  private branchTable(step: Step): void {
    const { labels, index } = step.instruction;
    const carries = this.label(index).register !== NO_REGISTER;
    step.operands = this.operands.popMany(carries ? 2 : 1);
    if (carries) step.destinations = new Map([index, ...labels].map((depth) => [depth, this.label(depth).register]));
  }

  private deliver(step: Step, { register }: Label): void {
    if (register === NO_REGISTER) return;
    const value = this.operands.pop();
    if (value.register !== register) this.copy(step, value, register);
  }

  private copy(step: Step, from: Move["from"], to: number): void {
    step.moves.push({ from, to });
    step.copies++;
  }

  private depart(departure: Departure, { position }: Instruction, mixesWidths: boolean): void {
    if (!this.departures.has(departure)) this.departures.set(departure, position);
    this.mixesWidths ||= mixesWidths;
  }

  private resultDiffersFromLocal(): boolean {
    return this.result !== undefined && this.locals.count > 0 && this.locals.at(RESULT_REGISTER) !== this.result;
  }

  private label(depth: number): Label {
    return this.labels[this.labels.length - 1 - depth];
  }
}

/** `InstrSeqTransformer::run` charges for a taken branch in an added `if`, whose result takes a register too. */
function splitCarryingBranch({ position, index, second: takenPrice }: Instruction): Instruction[] {
  return [
    instruction("if", position, { type: yielding("i32") }),
    chargeOf(takenPrice, position),
    instruction("i32.const", position, { index: 1 }),
    instruction("else", position),
    instruction("i32.const", position),
    instruction("end", position),
    instruction("br_if", position, { index }),
  ];
}
