import { Instruction, operatorNamed, type OperatorName } from "../../../decode/index.ts";

const TRAPS = {
  remainder: "integer overflow: Concordium traps on rem_s of the least integer by -1",
  copies: "executed too many copy operations (Concordium's copy budget, D6)",
};

export const TRAP_MESSAGES = Object.values(TRAPS);

/** Collects a rewritten body. What it adds stands for the instruction in hand. */
export class BodyWriter {
  readonly instructions: Instruction[] = [];
  position = 0;

  keep(instruction: Instruction): this {
    this.instructions.push(instruction);
    return this;
  }

  add(name: OperatorName, index = 0, second = 0): this {
    const added = new Instruction(operatorNamed(name), this.position);
    added.index = index;
    added.second = second;
    return this.keep(added);
  }

  /** The value must fit in an i32. */
  i64(value: number): this {
    return this.add("i64.const", value, value >> 31);
  }

  /** Traps if the i32 on the stack is not 0. */
  trapIf(trap: keyof typeof TRAPS): this {
    return this.add("if").add("trap", TRAP_MESSAGES.indexOf(TRAPS[trap])).add("end");
  }
}
