import type { FunctionType, Instruction, Module } from "../decode/index.ts";
import { signedOf, type Program } from "../machine/index.ts";
import { EFFECTS, LOADS, STORES } from "./effects.ts";
import { FLOAT_OPERATIONS, type Operation } from "./floats.ts";
import { I32_OPERATIONS, I64_OPERATIONS } from "./integers.ts";
import { KINDS, Label, Step, type Routine } from "./step.ts";

const OPERATIONS = new Map<string, Operation>([
  ...Object.entries({ ...I32_OPERATIONS, ...I64_OPERATIONS, ...FLOAT_OPERATIONS }),
  ["ref.is_null", (reference: unknown) => (reference === null ? 1 : 0)],
]);

/** The instructions that become a step as they are, with what each adds to the height of the stack. */
const HEIGHT_CHANGES = new Map<string, number>(
  Object.entries({
    charge: 0,
    "local.get": 1,
    "local.set": -1,
    "local.tee": 0,
    "global.get": 1,
    "global.set": -1,
    drop: -1,
    select: -2,
    return: 0,
    unreachable: 0,
    trap: 0,
  }),
);

const routinesByProgram = new WeakMap<Program, Routine[]>();

/** The functions of a program that have been prepared, by index. */
export function routinesOf(program: Program): (Routine | undefined)[] {
  let routines = routinesByProgram.get(program);
  if (!routines) routinesByProgram.set(program, (routines = []));
  return routines;
}

/** Resolves a function's branches and operators. Blocks leave no step behind. */
export function prepare(program: Program, functionIndex: number): Routine {
  const { parameters, results } = program.module.functions[functionIndex].type;
  const { locals, instructions } = program.metered.body(functionIndex);
  const localCount = locals.reduce((sum, { count }) => sum + count, parameters.length);
  const writer = new StepWriter(program.module, localCount);
  writer.open({ parameters: [], results }, false);
  for (const instruction of instructions) writer.write(instruction);
  writer.steps.push(new Step(KINDS.return));
  return {
    functionIndex,
    parameterCount: parameters.length,
    resultCount: results.length,
    locals,
    depth: program.frameDepth(functionIndex),
    steps: writer.steps,
  };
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
  private readonly blocks: Block[] = [];

  constructor(
    private readonly module: Module,
    /** It means nothing in dead code, and is right again after the next `else` or `end` that can be reached. */
    private height: number,
  ) {}

  open(type: FunctionType, isLoop: boolean, otherwise?: Label): void {
    const label = new Label(this.height - type.parameters.length, (isLoop ? type.parameters : type.results).length);
    label.target = this.steps.length;
    this.blocks.push({ type, label, isLoop, otherwise });
  }

  write(instruction: Instruction): void {
    const { operator, index, second, type, labels } = instruction;
    switch (operator.name) {
      case "nop":
        return;
      case "block":
      case "loop":
        return this.open(type, operator.name === "loop");
      case "if":
        return this.open(type, false, (this.add(new Step(KINDS.if), -1).label = new Label(0, 0)));
      case "else":
        return this.writeElse();
      case "end":
        return this.writeEnd();
      case "br":
      case "br_if":
      case "br_table": {
        const step = this.add(new Step(KINDS[operator.name], index, second), operator.name === "br" ? 0 : -1);
        step.label = this.labelAt(index);
        if (labels.length > 0) step.labels = labels.map((depth) => this.labelAt(depth));
        return;
      }
      case "call":
        return void this.add(new Step(KINDS.call, index), heightChange(this.module.functions[index].type));
      case "call_indirect":
        return void this.add(new Step(KINDS.call_indirect, index, second), heightChange(this.module.types[index]) - 1);
      default:
        this.writePlain(instruction);
    }
  }

  private writePlain({ operator, index, second }: Instruction): Step {
    const { signature, accessBytes } = operator;
    const name = operator.name === "select.typed" ? "select" : operator.name;
    const change = HEIGHT_CHANGES.get(name);
    if (change !== undefined) return this.add(new Step(KINDS[name as keyof typeof KINDS], index), change);
    const operation = OPERATIONS.get(name);
    if (operation && signature?.parameters.length === 2) return this.add(new Step(KINDS.binary, 0, 0, operation), -1);
    if (operation) return this.add(new Step(KINDS.unary, 0, 0, operation), 0);
    if (name === "i32.const" || name === "f32.const") return this.addConstant(index | 0);
    if (name === "i64.const" || name === "f64.const") return this.addConstant(signedOf(index, second));
    if (name === "ref.null") return this.addConstant(null);
    if (name in LOADS) return this.add(new Step(KINDS.load, index, accessBytes, LOADS[name]), 0);
    if (name in STORES) return this.add(new Step(KINDS.store, index, accessBytes, STORES[name]), -2);
    const [pops, pushes] = EFFECTS[name];
    return this.add(new Step(KINDS.effect, index, second, EFFECTS[name]), pushes - pops);
  }

  private writeElse(): void {
    const block = this.blocks[this.blocks.length - 1];
    this.add(new Step(KINDS.br), 0).label = block.label;
    if (block.otherwise) block.otherwise.target = this.steps.length;
    block.otherwise = undefined;
    this.height = block.label.height + block.type.parameters.length;
  }

  private writeEnd(): void {
    const { type, label, isLoop, otherwise } = this.blocks.pop() as Block;
    if (!isLoop) label.target = this.steps.length;
    if (otherwise) otherwise.target = this.steps.length;
    this.height = label.height + type.results.length;
  }

  private labelAt(depth: number): Label {
    return this.blocks[this.blocks.length - 1 - depth].label;
  }

  private addConstant(value: unknown): Step {
    return this.add(new Step(KINDS.constant, 0, 0, value), 1);
  }

  private add(step: Step, heightChange: number): Step {
    this.steps.push(step);
    this.height += heightChange;
    return step;
  }
}

function heightChange({ parameters, results }: FunctionType): number {
  return results.length - parameters.length;
}
