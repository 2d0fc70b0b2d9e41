import { instruction, type Instruction, type Operator } from "../../decode/index.ts";

/** Whether it only makes a constant, or passes values between the stack and the locals. */
export function isMove({ name, code }: Operator): boolean {
  const isConstant = (code >= 0x41 && code <= 0x44) || name === "ref.null";
  return isConstant || (code >= 0x20 && code <= 0x22) || name === "drop" || name === "nop";
}

/** Replaces each run of moves with its net effect, in which no local is set twice. */
export function withShortMoves(instructions: readonly Instruction[]): Instruction[] {
  const kept: Instruction[] = [];
  const run = new Run(kept);
  for (const each of instructions) {
    if (isMove(each.operator)) {
      run.add(each);
    } else {
      run.finish();
      kept.push(each);
    }
  }
  return kept;
}

/** Follows values by their source: a constant, or a `local.get` that stands for what the local held before the run. */
class Run {
  private readonly read: Instruction[] = [];
  private readonly stack: Instruction[] = [];
  private readonly locals = new Map<number, Instruction>();

  constructor(private readonly kept: Instruction[]) {}

  add(each: Instruction): void {
    const { operator, index, position } = each;
    const { name, pops } = operator;
    if (pops > this.stack.length) {
      // The operand comes from before the run, so a new run starts once it has been taken.
      this.finish();
      if (name !== "local.tee") return void this.kept.push(each);
      this.kept.push(instruction("local.set", position, { index }));
      return this.add(instruction("local.get", position, { index }));
    }
    this.read.push(each);
    if (name === "local.get") this.stack.push(this.locals.get(index) ?? each);
    else if (name === "local.set") this.locals.set(index, this.stack.pop()!);
    else if (name === "local.tee") this.locals.set(index, this.stack[this.stack.length - 1]);
    else if (name === "drop") this.stack.pop();
    else if (name !== "nop") this.stack.push(each);
  }

  finish(): void {
    const { read, stack, locals } = this;
    if (read.length === 0) return;
    const net = locals.size > 0 ? [...stack, ...this.assignments()] : stack;
    for (const each of net.length < read.length ? net : read) this.kept.push(each);
    read.length = stack.length = 0;
    if (locals.size > 0) locals.clear();
  }

  /** A local that is another's source is set last, from a value that has waited on the stack. */
  private assignments(): Instruction[] {
    const changes = [...this.locals].filter(([local, source]) => localOf(source) !== local);
    const sources = new Set(changes.map(([, source]) => localOf(source)));
    const [direct, waiting, last]: Instruction[][] = [[], [], []];
    for (const [index, source] of changes) {
      const set = instruction("local.set", source.position, { index });
      if (sources.has(index)) {
        waiting.push(source);
        last.push(set);
      } else {
        direct.push(source, set);
      }
    }
    return [...direct, ...waiting, ...last.reverse()];
  }
}

function localOf({ operator, index }: Instruction): number | undefined {
  return operator.name === "local.get" ? index : undefined;
}
