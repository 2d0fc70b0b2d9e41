import type { Instruction } from "../decode/index.ts";
import { PAUSED } from "./names.ts";
import * as js from "./syntax.ts";
import type { Variable } from "./variables.ts";
import type { Writer } from "./writer.ts";

/**
 * How a function is entered at one of its loops, with the state of a frame of the lower tier. The loop starts a case,
 * and the function begins there: `var l0 = paused.word(0) | 0, t0 = paused.word(5), next = 3`.
 */
export class Resumption {
  private readonly operands = new Map<Variable, js.Expression>();

  /** Call this just before the loop is written, with the operands settled. */
  constructor(
    private readonly writer: Writer,
    readonly firstCase: number,
  ) {
    writer.top(writer.height).forEach((value, height) =>
      value.forEach(({ variable }, half) => {
        // An operand without a variable is a constant, and has the same value in the paused frame.
        if (variable) this.operands.set(variable, readSlot(writer.variables.localCount + height, value.length, half));
      }),
    );
  }

  /** What each variable starts from. Call this when the whole function is written. */
  startingValues(): Map<Variable, js.Expression> {
    const { variables } = this.writer;
    const values = new Map(this.operands);
    for (const variable of variables.all) {
      if (variable.local < 0) continue;
      const words = variables.local(variable.local);
      const word = readSlot(variable.local, words.length, words.indexOf(variable));
      values.set(variable, variable.isReference ? word : js.toInt32(word));
    }
    return values;
  }
}

/** A loop's parameters change from turn to turn, so each needs a variable of its own, whatever it first holds. */
export function separateParameters(writer: Writer, { type }: Instruction): void {
  const values = writer.popMany(type.parameters.length);
  for (const value of values) writer.push(value.map(({ node }) => writer.compute(node)));
}

function readSlot(slot: number, wordCount: number, half: number): js.Expression {
  return js.call(js.member(PAUSED, wordCount === 1 ? "word" : half === 0 ? "low" : "high"), [js.number(slot)]);
}
