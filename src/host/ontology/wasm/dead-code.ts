// The node has three validators, and two of them refuse some valid Wasm because of its dead code.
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

const TAKES_SELECTOR = new Set(["if", "br_if", "br_table", "call_indirect", "select"]);

/** The byte at which the node refuses a function that is valid Wasm, if it does. */
export function findRefusedDeadCode(module: Module, functionIndex: number): number | undefined {
  const { parameters, results } = module.functions[functionIndex].type;
  const body = definedBody(module, functionIndex);
  const locals = new LocalTypes(parameters, body.locals);
  const typeOf = ({ operator: { name, signature }, index }: Instruction): FunctionType => {
    if (signature) return signature;
    if (name === "call") return module.functions[index].type;
    if (name === "call_indirect") return module.types[index];
    const variable = [name.startsWith("local") ? locals.at(index) : module.globals[index].type];
    return { parameters: name.endsWith("get") ? [] : variable, results: name.endsWith("set") ? [] : variable };
  };
  const validators = [new Wasmparser(results, typeOf), new Wagon(results, typeOf)];
  return readBody(module, body).find((each) => validators.some((validator) => !validator.accepts(each)))?.position;
}

/**
 * At a `br_if` in dead code, wasmparser 0.39 takes the stack to hold just the target's results, and judges the rest of the
 * block as live (`change_frame_to_exact_types_from`).
 */
class Wasmparser {
  private readonly blocks: Block[];

  constructor(
    results: readonly ValueType[],
    private readonly typeOf: (instruction: Instruction) => FunctionType,
  ) {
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
    if (TAKES_SELECTOR.has(name) && !this.pop(["i32"])) return false;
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

  private pop(types: readonly Operand[]): boolean {
    const { operands, isDead } = this.blocks[this.blocks.length - 1];
    return [...types].reverse().every((wanted) => {
      if (operands.length === 0) return isDead;
      const found = operands.pop();
      return !found || !wanted || found === wanted;
    });
  }
}

/** In wagon's `verifyBody`, dead code can pop the operands that wait below its block, and push others in their place. */
class Wagon {
  /** What lies above `height` is kept, since the end of a block can bring it back. */
  private readonly operands: Operand[] = [];
  private height = 0;
  private readonly blocks: (Omit<Block, "operands"> & { readonly height: number })[];

  constructor(
    results: readonly ValueType[],
    private readonly typeOf: (instruction: Instruction) => FunctionType,
  ) {
    this.blocks = [{ results, isLoop: false, height: 0, isDead: false }];
  }

  accepts(instruction: Instruction): boolean {
    const { blocks } = this;
    const {
      operator: { name },
      index,
      type,
    } = instruction;
    const block = blocks[blocks.length - 1];
    const { isDead } = block;
    if (name === "select" && isDead) return true;
    let fits = !TAKES_SELECTOR.has(name) || this.pop(["i32"]);
    if (name === "block" || name === "loop" || name === "if") {
      blocks.push({ results: type.results, isLoop: name === "loop", height: this.height, isDead });
    } else if (name === "else" || name === "end") {
      if (blocks.length === 1) return true;
      fits = this.hasOnTop(block.results);
      if (name === "else") this.push(block.results);
      this.height = block.height;
      if (name === "end") this.push(blocks.pop()?.results ?? []);
    } else if (name === "br" || name === "br_if" || name === "br_table") {
      const target = blocks[blocks.length - 1 - index];
      fits &&= target.isLoop || this.hasOnTop(target.results);
      block.isDead ||= name !== "br_if";
    } else if (name === "return" || name === "unreachable") {
      fits = name === "unreachable" || this.pop(blocks[0].results);
      block.isDead = true;
    } else if (name === "drop" || name === "select") {
      const top = this.operands[this.height - 1];
      fits = this.pop([top]) && fits && (name === "drop" || this.hasOnTop([top]));
    } else {
      const { parameters, results } = this.typeOf(instruction);
      fits = this.pop(parameters) && fits;
      this.push(results);
    }
    return fits || isDead;
  }

  private hasOnTop(types: readonly Operand[]): boolean {
    const start = this.height - types.length;
    return start >= 0 && types.every((type, place) => this.operands[start + place] === type);
  }

  private pop(types: readonly Operand[]): boolean {
    const fits = this.hasOnTop(types);
    this.height = Math.max(0, this.height - types.length);
    return fits;
  }

  private push(types: readonly ValueType[]): void {
    for (const type of types) this.operands[this.height++] = type;
  }
}
