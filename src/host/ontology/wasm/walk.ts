import { LocalTypes, type Instruction, type Module, type ValueType } from "../../../decode/index.ts";
import { definedBody } from "../../../meter/index.ts";

export interface Block {
  readonly result: ValueType | undefined;
  readonly isLoop: boolean;
  /** How many operands of the function wait below it. */
  readonly height: number;
  readonly beganLive: boolean;
}

/** Follows the blocks and operand types of a valid Wasm 1.0 body. Read it before `pass` to see what an instruction meets. */
export class Walk {
  readonly operands: ValueType[] = [];
  /** The first is the function itself. */
  readonly blocks: Block[];
  /** As the node judges it (`NewDisassembly`): code after an `end` is live if the block began so. */
  isLive = true;
  private readonly locals: LocalTypes;

  constructor(
    private readonly module: Module,
    functionIndex: number,
  ) {
    const { parameters, results } = module.functions[functionIndex].type;
    this.locals = new LocalTypes(parameters, definedBody(module, functionIndex).locals);
    this.blocks = [{ result: results[0], isLoop: false, height: 0, beganLive: true }];
  }

  target(label: number): Block {
    return this.blocks[this.blocks.length - 1 - label];
  }

  isFunctionLabel(label: number): boolean {
    return label === this.blocks.length - 1;
  }

  pass(instruction: Instruction): void {
    const { name } = instruction.operator;
    if (this.isLive) this.apply(instruction);
    if (name === "block" || name === "loop" || name === "if") {
      const [result] = instruction.type.results;
      this.blocks.push({ result, isLoop: name === "loop", height: this.operands.length, beganLive: this.isLive });
    } else if (name === "else" || name === "end") {
      const { result, height, beganLive } = this.target(0);
      [this.operands.length, this.isLive] = [height, beganLive];
      if (name === "end") this.blocks.pop();
      if (name === "end" && result && beganLive) this.operands.push(result);
    } else if (name === "br" || name === "br_table" || name === "return" || name === "unreachable") {
      this.isLive = false;
    }
  }

  private apply({ operator, index }: Instruction): void {
    const { operands, module } = this;
    const { name, signature } = operator;
    if (signature) return this.replace(signature.parameters.length, signature.results[0]);
    switch (name) {
      case "call":
      case "call_indirect": {
        const { parameters, results } = name === "call" ? module.functions[index].type : module.types[index];
        return this.replace(parameters.length + Number(name === "call_indirect"), results[0]);
      }
      case "local.get":
        return this.replace(0, this.locals.at(index));
      case "global.get":
        return this.replace(0, module.globals[index].type);
      default:
        operands.length -= operator.pops - operator.pushes;
    }
  }

  private replace(popped: number, pushed: ValueType | undefined): void {
    for (let left = popped; left > 0; left--) this.operands.pop();
    if (pushed) this.operands.push(pushed);
  }
}
