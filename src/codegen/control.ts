import type { FunctionType, Instruction, OperatorsLike, ValueType } from "../decode/index.ts";
import { wordCount } from "../machine/index.ts";
import { not } from "./algebra.ts";
import type { Assembler } from "./assembler.ts";
import type { Flow } from "./flow.ts";
import type { Layout } from "./layout.ts";
import type { Extent, Outline } from "./outline.ts";
import * as js from "./syntax.ts";
import type { Term, Value } from "./term.ts";
import type { Variable } from "./variables.ts";
import type { Writer } from "./writer.ts";

export type ControlName = OperatorsLike<"block loop if else end br br_if br_table return unreachable trap">;

/** An open block, loop or `if`. */
interface Block {
  readonly extent: Extent;
  readonly type: FunctionType;
  readonly label: js.Identifier;
  /** Of the stack beneath its parameters. */
  readonly height: number;
  /** The words that a branch to it sets: a loop's parameters, or the others' results. */
  readonly carried: readonly (readonly Variable[])[];
  /** Where its own statement goes. */
  readonly outer: js.Statement[];
  /** What holds on all the branches to its end so far. */
  arrivals?: Flow;
  fork?: Fork;
}

/** What an `if` keeps for its second arm. */
interface Fork {
  readonly test: js.Expression;
  readonly flow: Flow;
  readonly parameters: readonly Value[];
  firstArm?: js.Statement[];
}

/** Turns Wasm's structured control flow into labelled statements, or into cases where the layout says so. */
export class Control {
  /** False from an instruction that never falls through, until a place that a branch lands on. */
  isReachable = true;
  private readonly blocks: Block[] = [];

  constructor(
    private readonly writer: Writer,
    private readonly outline: Outline,
    private readonly layout: Layout,
    private readonly assembler: Assembler,
  ) {}

  /** Where code is next reachable, at the earliest. */
  endOfDeadCode(at: number): number {
    const { elseAt, endAt } = this.blocks.at(-1)?.extent ?? this.outline.whole;
    return elseAt > at ? elseAt : endAt;
  }

  translate(instruction: Instruction, at: number): void {
    const { writer } = this;
    const name = instruction.operator.name as ControlName;
    switch (name) {
      case "end":
        return this.end();
      case "br_if":
        return this.branchIf(instruction);
      case "block":
      case "loop":
      case "if":
        return this.open(this.outline.extentAt(at), instruction.type);
      case "else":
        return this.startSecondArm(this.blocks[this.blocks.length - 1]);
      case "br":
        return this.stop(() => this.branch(instruction.index));
      case "return":
        return this.stop(() => this.branch(this.blocks.length));
      case "br_table":
        return this.branchTable(instruction);
      case "unreachable":
        return this.stop(() => writer.emit(js.throwing(writer.support("unreachable", []))));
      default: {
        name satisfies "trap";
        const trap = writer.support("addedTrap", [writer.bindings.single("instance"), js.number(instruction.index)]);
        return this.stop(() => writer.emit(js.throwing(trap)));
      }
    }
  }

  private open(extent: Extent, type: FunctionType): void {
    const { writer } = this;
    const test = extent.name === "if" ? writer.popWord() : undefined;
    const block: Block = {
      extent,
      type,
      label: js.identifier(`${extent.name === "loop" ? "loop" : "block"}${this.blocks.length}`),
      height: writer.height - type.parameters.length,
      carried: extent.isTransparent ? [] : this.reserve(extent.name === "loop" ? type.parameters : type.results),
      outer: writer.statements,
    };
    this.blocks.push(block);
    if (extent.isTransparent) return;
    writer.settle();
    if (test) this.startFirstArm(block, test);
    else if (extent.name === "loop") this.startLoop(block);
    if (!extent.isFlat) writer.statements = [];
  }

  private startLoop(block: Block): void {
    const { writer } = this;
    this.carry(block, writer.popMany(block.carried.length));
    writer.flow.forgetWhere(({ local }) => local < 0 || this.outline.isAssignedIn(local, block.extent));
    writer.requireCheck();
    writer.loops++;
    this.pushCarried(block);
  }

  private startFirstArm(block: Block, test: Term): void {
    const { writer } = this;
    const { isFlat, elseAt, endAt } = block.extent;
    const parameters = this.writer.top(block.type.parameters.length);
    for (const value of parameters) writer.hold(value);
    block.fork = { test: test.test, flow: writer.flow.copy(), parameters };
    if (!isFlat) return;
    const skip = writer.capture(() => {
      if (elseAt < 0) this.carry(block, parameters);
      this.assembler.goTo(this.layout.caseAfter(elseAt < 0 ? endAt : elseAt));
    });
    if (elseAt < 0) this.arrive(block);
    // Only the path that skips has set the results.
    writer.flow = block.fork.flow.copy();
    writer.emit(js.when(not(test).test, skip));
  }

  private startSecondArm(block: Block): void {
    const { writer } = this;
    const fork = block.fork as Fork;
    if (this.isReachable) this.fallOut(block);
    if (this.isReachable && block.extent.isFlat) this.jump(block);
    writer.cutTo(block.height);
    fork.firstArm = writer.statements;
    if (!block.extent.isFlat) writer.statements = [];
    writer.flow = fork.flow;
    for (const value of fork.parameters) writer.push(value);
    this.isReachable = true;
  }

  private end(): void {
    const { writer } = this;
    const block = this.blocks.at(-1);
    if (!block) return this.isReachable ? this.stop(() => this.branch(0)) : undefined;
    const { extent, fork } = block;
    if (fork && extent.elseAt < 0 && !extent.isFlat) this.startSecondArm(block);
    if (extent.name === "loop" || extent.isTransparent) this.endWithoutLanding(block);
    else this.land(block);
    if (extent.name === "loop" && !extent.isTransparent) writer.loops--;
    if (!extent.isTransparent && !extent.isFlat) this.closeStatement(block);
    for (const value of fork?.parameters ?? []) writer.release(value);
    for (const words of block.carried) for (const variable of words) writer.variables.release(variable);
    this.blocks.pop();
  }

  /** Nothing branches to this end, so the results stay on the stack as they are. */
  private endWithoutLanding({ extent, height, label }: Block): void {
    if (!this.isReachable) this.writer.cutTo(height);
    else if (!extent.isTransparent && !extent.isFlat) this.writer.emit(js.leave(label));
  }

  private land(block: Block): void {
    const { writer } = this;
    if (this.isReachable) this.fallOut(block);
    writer.cutTo(block.height);
    this.isReachable = block.arrivals !== undefined;
    if (!block.arrivals) return;
    writer.flow = block.arrivals;
    this.pushCarried(block);
  }

  private closeStatement({ extent, outer, label, fork }: Block): void {
    const body = this.writer.statements;
    const unlabelled = fork
      ? js.when(fork.test, fork.firstArm ?? [], body)
      : extent.name === "loop"
        ? js.forever(body)
        : js.block(body);
    outer.push(extent.isTarget ? js.labelled(label, unlabelled) : unlabelled);
    this.writer.statements = outer;
  }

  private fallOut(block: Block): void {
    this.carry(block, this.writer.popMany(block.carried.length));
    this.arrive(block);
  }

  private branchIf({ index: depth, second: price }: Instruction): void {
    const { writer } = this;
    const test = writer.popWord();
    this.evaluateForBranch(depth);
    writer.emit(js.when(test.test, this.sideExit(depth, price)));
  }

  private branchTable({ labels, index: fallback }: Instruction): void {
    const { writer } = this;
    const selector = writer.popWord();
    this.evaluateForBranch(fallback);
    const casesByDepth = new Map<number, js.SwitchCase[]>();
    labels.forEach((depth, value) => {
      if (depth === fallback) return;
      if (!casesByDepth.has(depth)) casesByDepth.set(depth, []);
      casesByDepth.get(depth)?.push(js.switchCase(value, []));
    });
    for (const [depth, cases] of casesByDepth) cases[cases.length - 1].consequent = this.sideExit(depth, 0);
    writer.emit(js.switchOn(selector.node, [...casesByDepth.values()].flat()));
    this.stop(() => this.branch(fallback));
  }

  /** After this, a branch can be written more than once, and changes nothing on the path that does not take it. */
  private evaluateForBranch(depth: number): void {
    const { writer } = this;
    writer.flushLoads();
    for (const value of writer.popMany(this.arity(depth))) writer.push(writer.atoms(value));
  }

  private sideExit(depth: number, price: number): js.Statement[] {
    const { writer } = this;
    const { flow } = writer;
    const { debt } = flow;
    // Only a branch that carries values changes what is known of variables.
    if (this.arity(depth) > 0) writer.flow = flow.copy();
    const statements = writer.capture(() => {
      if (price > 0) writer.charge(price);
      this.branch(depth);
    });
    writer.flow = flow;
    flow.debt = debt;
    return statements;
  }

  private branch(depth: number): void {
    const block = this.blocks[this.blocks.length - 1 - depth];
    const values = this.writer.top(this.arity(depth));
    if (!block) return this.assembler.returnValues(values);
    this.carry(block, values);
    if (block.extent.name !== "loop") this.arrive(block);
    this.jump(block);
  }

  private jump({ extent, label }: Block): void {
    const isLoop = extent.name === "loop";
    if (extent.isFlat) this.assembler.goTo(this.layout.caseAfter(isLoop ? extent.startAt : extent.endAt));
    else this.writer.emit(isLoop ? js.repeat(label) : js.leave(label));
  }

  private stop(leave: () => void): void {
    this.writer.flushLoads();
    leave();
    this.writer.cutTo(this.blocks.at(-1)?.height ?? 0);
    this.isReachable = false;
  }

  private arity(depth: number): number {
    const { module, functionIndex } = this.writer;
    return (this.blocks[this.blocks.length - 1 - depth]?.carried ?? module.functions[functionIndex].type.results)
      .length;
  }

  private carry({ carried }: Block, values: readonly Value[]): void {
    if (values.length > 0) this.writer.move(carried.flat(), values.flat());
  }

  private arrive(block: Block): void {
    block.arrivals = block.arrivals?.meet(this.writer.flow) ?? this.writer.flow.copy();
  }

  private pushCarried({ carried }: Block): void {
    for (const words of carried) this.writer.push(words.map((variable) => this.writer.read(variable)));
  }

  private reserve(types: readonly ValueType[]): Variable[][] {
    const { variables } = this.writer;
    const words = types.map((type) => Array.from({ length: wordCount(type) }, () => variables.temporary()));
    for (const variable of words.flat()) variables.hold(variable);
    return words;
  }
}
