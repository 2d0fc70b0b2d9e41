import { instruction, OPERATORS, type FunctionType, type Instruction, type Module } from "../../decode/index.ts";
import { opensBlock } from "./blocks.ts";

/** Gives the opcodes of instructions that give one value, have no effect and cannot trap. */
function pureCodes(): Set<number> {
  const pure = OPERATORS.filter(({ name, signature, accessBytes }) =>
    signature
      ? /^[if]\d\d\.|^memory\.size/.test(name) && accessBytes === 0 && !/^i..\.(div|rem|trunc_f)/.test(name)
      : /^(local\.get|global\.get|select|ref\.|table\.size)/.test(name),
  );
  return new Set(pure.map(({ code }) => code));
}

let knownPureCodes: Set<number> | undefined;

/** Stands on the stack for a value that must be computed, whatever becomes of it. */
const NEEDED = -1;

interface Block {
  readonly type: FunctionType;
  /** How many values a branch to it takes. */
  readonly carried: number;
  readonly height: number;
}

/** Removes what computes a value only for it to be dropped, or left behind by a branch, however far away that is. */
export function withoutDeadValues(
  instructions: readonly Instruction[],
  module: Module,
  functionIndex: number,
): Instruction[] {
  return new Sweep(instructions, module, module.functions[functionIndex].type).run();
}

class Sweep {
  private readonly pure = (knownPureCodes ??= pureCodes());
  /** For each operand, the index of the instruction that gave it, or `NEEDED`. */
  private readonly stack: number[] = [];
  private readonly blocks: Block[];
  /** Three places for each pure instruction, which hold its operands as the stack did. */
  private readonly operands: Int32Array;
  /** Marks the instructions whose value nothing uses. A `drop` is marked if its operand has gone. */
  private readonly isDead: Uint8Array;
  /** How many blocks have been opened in unreachable code, or -1 in reachable code. */
  private unreachableDepth = -1;

  constructor(
    private readonly instructions: readonly Instruction[],
    private readonly module: Module,
    { results }: FunctionType,
  ) {
    this.blocks = [{ type: { parameters: [], results }, carried: results.length, height: 0 }];
    this.operands = new Int32Array(3 * instructions.length);
    this.isDead = new Uint8Array(instructions.length);
  }

  run(): Instruction[] {
    this.instructions.forEach((each, at) => (this.unreachableDepth < 0 ? this.visit(each, at) : this.skip(each)));
    const kept: Instruction[] = [];
    this.instructions.forEach((each, at) => (this.isDead[at] ? this.writeRemains(each, at, kept) : kept.push(each)));
    return kept;
  }

  private visit(each: Instruction, at: number): void {
    const { stack } = this;
    const { name, code, pops, pushes } = each.operator;
    if (this.pure.has(code)) {
      for (let place = 0; place < pops; place++) this.operands[3 * at + place] = stack.pop()!;
      stack.push(at);
    } else if (name === "local.tee") {
      stack[stack.length - 1] = at;
    } else if (name === "drop") {
      this.isDead[at] = Number(this.discard(stack.pop()!));
    } else if (name === "nop") {
      this.isDead[at] = 1;
    } else {
      this.use(pops, pushes);
      this.control(each);
    }
  }

  private control(each: Instruction): void {
    const { blocks } = this;
    const { operator, index, type } = each;
    switch (operator.name) {
      case "block":
      case "loop":
      case "if": {
        const { length } = type.parameters;
        this.use(length, length);
        const carried = operator.name === "loop" ? length : type.results.length;
        return void blocks.push({ type, carried, height: this.stack.length - length });
      }
      case "else":
      case "end":
        return this.close(each);
      case "br_if": {
        const { carried } = blocks[blocks.length - 1 - index];
        return this.use(carried, carried);
      }
      case "br":
      case "br_table":
        return this.stop(blocks[blocks.length - 1 - index].carried);
      case "return":
        return this.stop(blocks[0].carried);
      case "unreachable":
      case "trap":
        return this.stop(0);
      case "call":
      case "call_indirect": {
        const callee = operator.name === "call" ? this.module.functions[index].type : this.module.types[index];
        return this.use(callee.parameters.length, callee.results.length);
      }
    }
  }

  private skip(each: Instruction): void {
    const { name } = each.operator;
    if (this.unreachableDepth === 0 && (name === "end" || name === "else")) this.close(each);
    else if (opensBlock(each)) this.unreachableDepth++;
    else if (name === "end") this.unreachableDepth--;
  }

  private close({ operator: { name } }: Instruction): void {
    const { type, height } = name === "end" ? this.blocks.pop()! : this.blocks[this.blocks.length - 1];
    this.use(this.stack.length - height, (name === "end" ? type.results : type.parameters).length);
    this.unreachableDepth = -1;
  }

  /** Control leaves the block with this many values, and the block's other operands are lost. */
  private stop(carried: number): void {
    this.use(carried, 0);
    const { height } = this.blocks[this.blocks.length - 1];
    while (this.stack.length > height) this.discard(this.stack.pop()!);
    this.unreachableDepth = 0;
  }

  private use(pops: number, pushes: number): void {
    for (let left = pops; left > 0; left--) this.stack.pop();
    for (let left = pushes; left > 0; left--) this.stack.push(NEEDED);
  }

  /** Marks all that served only to give this value, and tells whether the value is then gone from the stack. */
  private discard(value: number): boolean {
    const pending = [value];
    for (let at = pending.pop(); at !== undefined; at = pending.pop()) {
      if (at === NEEDED) continue;
      this.isDead[at] = 1;
      const { code, pops } = this.instructions[at].operator;
      if (this.pure.has(code)) for (let place = 0; place < pops; place++) pending.push(this.operands[3 * at + place]);
    }
    return value !== NEEDED;
  }

  /** A dead instruction must still set its local, or take the operands that are needed off the stack. */
  private writeRemains(
    { operator: { name, code, pops }, position, index }: Instruction,
    at: number,
    kept: Instruction[],
  ): void {
    if (name === "local.tee") kept.push(instruction("local.set", position, { index }));
    if (!this.pure.has(code)) return;
    for (let place = 0; place < pops; place++) {
      if (this.operands[3 * at + place] === NEEDED) kept.push(instruction("drop", position));
    }
  }
}
