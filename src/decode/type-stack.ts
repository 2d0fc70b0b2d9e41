import { Finding } from "./problems.ts";
import type { FunctionType, ValueType } from "./types.ts";

/** After an instruction that never falls through, the stack gives values of whatever type is asked for. */
export type StackType = ValueType | "any";

export interface ControlFrame {
  readonly kind: "block" | "loop" | "if" | "else";
  readonly type: FunctionType;
  readonly height: number;
  unreachable: boolean;
}

function labelTypes({ kind, type }: ControlFrame): readonly ValueType[] {
  return kind === "loop" ? type.parameters : type.results;
}

/** The operand and control stacks of the validation algorithm in the specification's appendix. */
export class TypeStack {
  readonly frames: ControlFrame[] = [];
  maxHeight = 0;
  /** Of the instruction being checked. */
  position = 0;
  /** Only the first `height` of them count. */
  readonly operands: StackType[] = [];
  height = 0;
  top: ControlFrame | undefined;

  fail(cause: string): never {
    throw new Finding("invalid", this.position, cause);
  }

  push(type: StackType): void {
    this.operands[this.height++] = type;
    if (this.height > this.maxHeight && this.top?.unreachable === false) this.maxHeight = this.height;
  }

  pushAll(types: readonly StackType[]): void {
    for (let index = 0; index < types.length; index++) this.push(types[index]);
  }

  pop(expected: StackType = "any"): StackType {
    const frame = this.innermost();
    if (this.height === frame.height) {
      if (frame.unreachable) return "any";
      this.fail(`expected ${expected === "any" ? "a value" : expected}, but the stack is empty`);
    }
    const found = this.operands[--this.height];
    if (found !== expected && found !== "any" && expected !== "any") this.fail(`expected ${expected}, found ${found}`);
    return found;
  }

  popAll(types: readonly ValueType[]): void {
    if (types.length === 0) return;
    // Dead code gives any number of values, and a call there must not take time for each of them.
    const held = this.top?.unreachable ? this.height - this.top.height : types.length;
    const lowest = Math.max(0, types.length - held);
    for (let index = types.length - 1; index >= lowest; index--) this.pop(types[index]);
  }

  /** Checks the top of the stack and leaves it as it is. */
  expect(types: readonly ValueType[]): void {
    const found = types.map((_, index) => this.pop(types[types.length - 1 - index]));
    this.pushAll(found.reverse());
  }

  open(kind: ControlFrame["kind"], type: FunctionType): void {
    this.top = { kind, type, height: this.height, unreachable: false };
    this.frames.push(this.top);
    this.pushAll(type.parameters);
  }

  close(): ControlFrame {
    const frame = this.innermost();
    this.popAll(frame.type.results);
    const spare = this.height - frame.height;
    if (spare > 0) this.fail(`the block ends with ${spare} more on the stack than its type has`);
    this.frames.pop();
    this.top = this.frames.at(-1);
    return frame;
  }

  label(depth: number): readonly ValueType[] {
    if (depth >= this.frames.length) this.fail(`there is no label ${depth}`);
    return labelTypes(this.frames[this.frames.length - 1 - depth]);
  }

  markUnreachable(): void {
    const frame = this.innermost();
    this.height = frame.height;
    frame.unreachable = true;
  }

  private innermost(): ControlFrame {
    return this.top ?? this.fail("it stands after the end of the function");
  }
}
