import type { FunctionType, Instruction, Module, OperatorName } from "../decode/index.ts";
import { signedOf, type Program } from "../machine/index.ts";
import { EFFECTS, LOADS, STORES } from "./effects.ts";
import { FLOAT_OPERATIONS } from "./floats.ts";
import { I32_OPERATIONS, I64_OPERATIONS } from "./integers.ts";
import { KINDS, Label, Step, type Routine } from "./step.ts";

const OPERATIONS = {
  ...I32_OPERATIONS,
  ...I64_OPERATIONS,
  ...FLOAT_OPERATIONS,
  "ref.is_null": (reference: unknown) => (reference === null ? 1 : 0),
};

const isIn = <Table extends object>(name: PropertyKey, table: Table): name is keyof Table => name in table;

/** A step on a BigInt or a float takes about as long as this many plain ones. */
const WIDE_WORK = 6;

/** Estimates of V8's heap. */
const BYTES_PER_ROUTINE = 250;
const BYTES_PER_STEP = 96;

/** Most steps are one of a few, which all routines share. They are kept by opcode, and then by a small index. */
const sharedSteps: Step[][] = Array.from({ length: 0x200 }, () => []);
const SHARED_INDEXES = 128;
const RETURN = new Step(KINDS.return);

const routinesByProgram = new WeakMap<Program, Routine[]>();

/** The functions of a program that have been prepared, by index. */
export function routinesOf(program: Program): (Routine | undefined)[] {
  let routines = routinesByProgram.get(program);
  if (!routines) routinesByProgram.set(program, (routines = []));
  return routines;
}

/** Resolves a function's branches and operators. Blocks leave no step behind. `extrasOf` gives steps to put before instructions. */
export function prepare(
  program: Program,
  functionIndex: number,
  extrasOf?: (instructions: readonly Instruction[]) => ReadonlyMap<number, Step>,
): Routine {
  const { parameters, results } = program.module.functions[functionIndex].type;
  const { locals, instructions } = program.body(functionIndex);
  const localCount = locals.reduce((sum, { count }) => sum + count, parameters.length);
  const writer = new StepWriter(program.module, localCount);
  writer.open({ parameters: [], results }, false);
  const extras = extrasOf?.(instructions);
  for (let at = 0; at < instructions.length; at++) {
    if (extras?.has(at)) writer.steps.push(extras.get(at) as Step);
    writer.write(instructions[at], at);
  }
  writer.steps.push(RETURN);
  program.codeBytes += BYTES_PER_ROUTINE + 16 * writer.steps.length + BYTES_PER_STEP * writer.ownSteps;
  return {
    functionIndex,
    parameterCount: parameters.length,
    resultCount: results.length,
    locals,
    depth: program.frameDepth(functionIndex),
    // A copy has no room to spare.
    steps: writer.steps.slice(),
    workBefore: runningTotals(writer.steps),
  };
}

function runningTotals(steps: readonly Step[]): number[] {
  const totals = new Array<number>(steps.length + 1).fill(0);
  for (let at = 0; at < steps.length; at++) totals[at + 1] = totals[at] + steps[at].work;
  return totals;
}

interface Block {
  readonly type: FunctionType;
  readonly label: Label;
  readonly isLoop: boolean;
  /** Of an `if` whose `else` has not come. */
  otherwise: Label | undefined;
}

class StepWriter {
  readonly steps: Step[] = [];
  /** How many of them are not shared, with each label of a `br_table` counted as a part of one. */
  ownSteps = 0;
  private readonly blocks: Block[] = [];
  private loopDepth = 0;

  constructor(
    private readonly module: Module,
    /** It means nothing in dead code, and is right again after the next `else` or `end` that can be reached. */
    private height: number,
  ) {}

  open(type: FunctionType, isLoop: boolean, otherwise?: Label): Label {
    const label = new Label(this.height - type.parameters.length, (isLoop ? type.parameters : type.results).length);
    label.target = this.steps.length;
    this.blocks.push({ type, label, isLoop, otherwise });
    return label;
  }

  write(instruction: Instruction, at: number): void {
    const { operator, index, second, type, labels } = instruction;
    const { name } = operator;
    this.height += operator.pushes - operator.pops;
    switch (name) {
      case "nop":
        return;
      case "block":
        return void this.open(type, false);
      case "loop":
        return void Object.assign(this.open(type, true), { loopAt: at, loopDepth: ++this.loopDepth });
      case "if":
        return void this.open(type, false, (this.add(new Step(KINDS.if)).label = new Label(0, 0)));
      case "else":
        return this.writeElse();
      case "end":
        return this.writeEnd();
      case "br":
      case "br_if":
      case "br_table": {
        const step = this.add(new Step(KINDS[name], index, second));
        step.label = this.labelAt(index);
        if (labels.length > 0) step.labels = labels.map((depth) => this.labelAt(depth));
        this.ownSteps += labels.length >> 3;
        return;
      }
      case "call":
      case "call_indirect": {
        const { parameters, results } = name === "call" ? this.module.functions[index].type : this.module.types[index];
        this.height += results.length - parameters.length;
        return void this.add(new Step(KINDS[name], index, second));
      }
      default:
        if (second !== 0 || index >>> 0 >= SHARED_INDEXES) this.add(plainStep(name, instruction));
        else this.steps.push((sharedSteps[operator.code][index] ??= plainStep(name, instruction)));
    }
  }

  private writeElse(): void {
    const block = this.blocks[this.blocks.length - 1];
    this.add(new Step(KINDS.br)).label = block.label;
    if (block.otherwise) block.otherwise.target = this.steps.length;
    block.otherwise = undefined;
    this.height = block.label.height + block.type.parameters.length;
  }

  private writeEnd(): void {
    const { type, label, isLoop, otherwise } = this.blocks.pop() as Block;
    if (isLoop) this.loopDepth--;
    else label.target = this.steps.length;
    if (otherwise) otherwise.target = this.steps.length;
    this.height = label.height + type.results.length;
  }

  private labelAt(depth: number): Label {
    return this.blocks[this.blocks.length - 1 - depth].label;
  }

  private add(step: Step): Step {
    this.steps.push(step);
    this.ownSteps++;
    return step;
  }
}

/** An operator that is in none of the tables reaches the last line, where the compiler refuses it. */
function plainStep(
  name: Exclude<OperatorName, "nop" | "block" | "loop" | "else" | "end">,
  { operator: { pops, pushes, accessBytes }, index, second }: Instruction,
): Step {
  if (isIn(name, KINDS)) return new Step(KINDS[name], index);
  const work = name.startsWith("i32") ? 1 : WIDE_WORK;
  if (isIn(name, OPERATIONS)) return new Step(pops === 2 ? KINDS.binary : KINDS.unary, 0, 0, OPERATIONS[name], work);
  if (name === "select.typed") return new Step(KINDS.select);
  if (name === "i32.const" || name === "f32.const") return new Step(KINDS.constant, 0, 0, index | 0);
  if (name === "i64.const" || name === "f64.const") return new Step(KINDS.constant, 0, 0, signedOf(index, second));
  if (name === "ref.null") return new Step(KINDS.constant, 0, 0, null);
  if (isIn(name, LOADS)) return new Step(KINDS.load, index, accessBytes, LOADS[name], work);
  if (isIn(name, STORES)) return new Step(KINDS.store, index, accessBytes, STORES[name], work);
  return new Step(KINDS.effect, index, second, { pops, pushes, effect: EFFECTS[name] });
}
