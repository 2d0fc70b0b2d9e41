import { operatorNamed, type OperatorName } from "../../decode/index.ts";
import type { ControlName } from "../control.ts";
import { CALL_RULES } from "./calls.ts";
import { FLOAT_RULES } from "./floats.ts";
import { I32_RULES } from "./i32.ts";
import { I64_RULES } from "./i64.ts";
import { MEMORY_RULES } from "./memory.ts";
import type { Rule } from "./rule.ts";
import { STORAGE_RULES } from "./storage.ts";

const BY_NAME: Record<Exclude<OperatorName, ControlName>, Rule> = {
  ...I32_RULES,
  ...I64_RULES,
  ...FLOAT_RULES,
  ...MEMORY_RULES,
  ...STORAGE_RULES,
  ...CALL_RULES,
  charge: (writer, { index }) => writer.charge(index),
};

/** By opcode. Control flow has none. */
export const RULES: (Rule | undefined)[] = Array.from({ length: operatorNamed("trap").code + 1 });
for (const [name, rule] of Object.entries(BY_NAME)) RULES[operatorNamed(name as OperatorName).code] = rule;
