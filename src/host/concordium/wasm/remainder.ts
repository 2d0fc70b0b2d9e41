import type { Instruction, LocalRun } from "../../../decode/index.ts";
import { BodyWriter } from "./writer.ts";

/** A dividend and a divisor of each width. */
export const REMAINDER_LOCALS: readonly LocalRun[] = [
  { count: 2, type: "i32" },
  { count: 2, type: "i64" },
];

const WIDTHS = {
  "i32.rem_s": { type: "i32", offset: 0, least: [1 << 31, 0], minusOneHigh: 0 },
  "i64.rem_s": { type: "i64", offset: 2, least: [0, 1 << 31], minusOneHigh: -1 },
} as const;

/**
 * Makes `rem_s` of the least integer by -1 trap (D1), as `checked_rem` does in upstream's `Artifact::run_config`.
 * `REMAINDER_LOCALS` must stand at `firstLocal`.
 */
export function guardRemainders(instructions: readonly Instruction[], firstLocal: number): Instruction[] {
  const writer = new BodyWriter();
  instructions.forEach((instruction, at) => {
    const { name } = instruction.operator;
    if ((name === "i32.rem_s" || name === "i64.rem_s") && mayGiveMinusOne(instructions[at - 1])) {
      const { type, offset, least, minusOneHigh } = WIDTHS[name];
      const [dividend, divisor] = [firstLocal + offset, firstLocal + offset + 1];
      writer.position = instruction.position;
      writer.add("local.set", divisor).add("local.tee", dividend);
      const [constant, equals] = [`${type}.const`, `${type}.eq`] as const;
      writer.add(constant, least[0], least[1]).add(equals).add("if");
      writer.add("local.get", divisor).add(constant, -1, minusOneHigh).add(equals).trapIf("remainder");
      writer.add("end").add("local.get", dividend).add("local.get", divisor);
    }
    writer.keep(instruction);
  });
  return writer.instructions;
}

function mayGiveMinusOne({ operator, index }: Instruction): boolean {
  return !operator.name.endsWith(".const") || index === -1;
}
