// The node also has wasmparser 0.39 validate a module. At a `br_if` in dead code, that takes the stack to hold just the
// target's results, and judges the rest of the block as live (`change_frame_to_exact_types_from`).
import {
  LocalTypes,
  readBody,
  type FunctionType,
  type Instruction,
  type Module,
  type ValueType,
} from "../../../decode/index.ts";
import { definedBody } from "../../../meter/index.ts";

/** Undefined is a value of any type, which dead code has made. */
type Operand = ValueType | undefined;

interface Block {
  readonly results: readonly ValueType[];
  readonly isLoop: boolean;
  operands: Operand[];
  isDead: boolean;
}

/** The byte at which the node refuses a function that is valid Wasm, if it does. */
export function findRefusedDeadCode(module: Module, functionIndex: number): number | undefined {
  const validator = new Validator(module, functionIndex);
  return readBody(module, definedBody(module, functionIndex)).find((each) => !validator.accepts(each))?.position;
}

class Validator {
  private readonly blocks: Block[];
  private readonly locals: LocalTypes;

  constructor(
    private readonly module: Module,
    functionIndex: number,
  ) {
    const { parameters, results } = module.functions[functionIndex].type;
    this.locals = new LocalTypes(parameters, definedBody(module, functionIndex).locals);
    this.blocks = [{ results, isLoop: false, operands: [], isDead: false }];
  }

  accepts(instruction: Instruction): boolean {
    const { blocks } = this;
    const {
      operator: { name },
      index,
      type,
    } = instruction;
    const block = blocks[blocks.length - 1];
    if (["if", "br_if", "br_table", "call_indirect", "select"].includes(name) && !this.pop(["i32"])) return false;
    switch (name) {
      case "block":
      case "loop":
      case "if":
        blocks.push({ results: type.results, isLoop: name === "loop", operands: [], isDead: false });
        return true;
      case "else":
      case "end": {
        const fits = this.pop(block.results) && block.operands.length === 0;
        block.isDead = false;
        if (name === "end") blocks.pop();
        if (name === "end") blocks.at(-1)?.operands.push(...block.results);
        return fits;
      }
      case "br":
      case "br_if":
      case "br_table":
      case "return":
      case "unreachable": {
        const target = blocks[name === "return" ? 0 : blocks.length - 1 - index];
        const carried = name === "unreachable" || target.isLoop ? [] : target.results;
        const fits = this.pop(carried);
        if (name !== "br_if") [block.operands, block.isDead] = [[], true];
        else if (block.isDead) [block.operands, block.isDead] = [[...target.results], false];
        else block.operands.push(...carried);
        return fits;
      }
      case "drop":
        return this.pop([undefined]);
      case "select": {
        const chosen = block.operands.at(-1);
        return this.pop([chosen, chosen]) && block.operands.push(chosen) > 0;
      }
      default: {
        const { parameters, results } = this.typeOf(instruction);
        return this.pop(parameters) && block.operands.push(...results) >= 0;
      }
    }
  }

  private typeOf({ operator: { name, signature }, index }: Instruction): FunctionType {
    if (signature) return signature;
    if (name === "call") return this.module.functions[index].type;
    if (name === "call_indirect") return this.module.types[index];
    const variable = [name.startsWith("local") ? this.locals.at(index) : this.module.globals[index].type];
    return { parameters: name.endsWith("get") ? [] : variable, results: name.endsWith("set") ? [] : variable };
  }

  private pop(types: readonly Operand[]): boolean {
    const { operands, isDead } = this.blocks[this.blocks.length - 1];
    return [...types].reverse().every((wanted) => {
      if (operands.length === 0) return isDead;
      const found = operands.pop();
      return !found || !wanted || found === wanted;
    });
  }
}
