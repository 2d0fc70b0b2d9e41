import type { Instruction, ValueType } from "../../../decode/index.ts";

export const NO_REGISTER = -1;

/** A value on the stack, which is only a reference to the register or constant that gives it. */
export interface Operand {
  readonly type: ValueType;
  register: number;
  readonly constant: Instruction | undefined;
  /** Its place on the stack. */
  readonly height: number;
}

/** The operand stack and its temporaries: upstream's `ProvidersStack`. Registers below `firstTemporary` are locals. */
export class Operands {
  /** How many registers have been in use so far. */
  registerCount: number;
  private readonly stack: Operand[] = [];
  /** The operands that refer to each register, lowest first. */
  private readonly holders: Operand[][] = [];
  private readonly wideHolders: number[] = [];
  private readonly free = new LowestFirst();

  constructor(private readonly firstTemporary: number) {
    this.registerCount = firstTemporary;
  }

  get height(): number {
    return this.stack.length;
  }

  holdersOf(register: number): readonly Operand[] {
    return this.holders[register] ?? [];
  }

  holdsI64(register: number): boolean {
    return this.wideHolders[register] > 0;
  }

  /** The lowest that is free, as in `DynamicLocations::get`. */
  takeTemporary(): number {
    return this.free.take() ?? this.registerCount++;
  }

  push(type: ValueType, register: number, constant?: Instruction): void {
    const operand = { type, register, constant, height: this.stack.length };
    this.stack.push(operand);
    if (!constant) this.hold(operand);
  }

  pop(): Operand {
    const operand = this.stack.pop() as Operand;
    const { register, type, constant } = operand;
    if (constant) return operand;
    this.holders[register].pop();
    if (type === "i64") this.wideHolders[register]--;
    if (register >= this.firstTemporary && this.holders[register].length === 0) this.free.add(register);
    return operand;
  }

  /** Gives them in the order in which they were pushed. */
  popMany(count: number): Operand[] {
    return Array.from({ length: count }, () => this.pop()).reverse();
  }

  /** Points every operand that refers to a local at a new temporary, and gives that. */
  detach(local: number): number {
    const temporary = this.takeTemporary();
    for (const operand of this.holders[local].splice(0)) this.hold(Object.assign(operand, { register: temporary }));
    this.wideHolders[local] = 0;
    return temporary;
  }

  private hold(operand: Operand): void {
    const { register, type } = operand;
    (this.holders[register] ??= []).push(operand);
    if (type === "i64") this.wideHolders[register] = (this.wideHolders[register] ?? 0) + 1;
    this.free.remove(register);
  }
}

/** A set of numbers over a binary heap, in which removed numbers stay until they come to the top. */
class LowestFirst {
  private readonly heap: number[] = [];
  private readonly members = new Set<number>();

  add(value: number): void {
    const { heap } = this;
    this.members.add(value);
    let at = heap.length;
    for (; at > 0 && heap[(at - 1) >> 1] > value; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = value;
  }

  remove(value: number): void {
    this.members.delete(value);
  }

  take(): number | undefined {
    while (this.heap.length > 0) {
      const lowest = this.takeTop();
      if (this.members.delete(lowest)) return lowest;
    }
    return undefined;
  }

  private takeTop(): number {
    const { heap } = this;
    const top = heap[0];
    const last = heap.pop() as number;
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1] < heap[child]) child++;
      if (heap[child] >= last) break;
      heap[at] = heap[child];
    }
    if (heap.length > 0) heap[at] = last;
    return top;
  }
}
