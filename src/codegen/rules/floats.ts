// A float is held as its bits, like an integer, so no move can change a NaN. Only arithmetic makes a number of it.
import { and, or, xor } from "../algebra.ts";
import type { SupportName } from "../names.ts";
import { FLOAT_SUPPORT } from "../support/index.ts";
import { constant } from "../term.ts";
import { I32_RULES } from "./i32.ts";
import { I64_RULES } from "./i64.ts";
import { binaryRule, supportRule, unaryRule, type Rule, type Rules } from "./rule.ts";

type Dotted<Name> = Name extends `${infer Type}_${infer Rest}` ? `${Type}.${Rest}` : never;

const SIGN = constant(2 ** 31);
const MAGNITUDE = constant(2 ** 31 - 1);
const keepBits: Rule = () => {};

export const FLOAT_RULES = {
  ...(Object.fromEntries(
    Object.keys(FLOAT_SUPPORT).map((name) => [name.replace("_", "."), supportRule(name as SupportName)]),
  ) as Record<Dotted<keyof typeof FLOAT_SUPPORT>, Rule>),
  "f32.const": I32_RULES["i32.const"],
  "f64.const": I64_RULES["i64.const"],
  "f32.abs": unaryRule(([a]) => [and(a, MAGNITUDE)]),
  "f64.abs": unaryRule(([low, high]) => [low, and(high, MAGNITUDE)]),
  "f32.neg": unaryRule(([a]) => [xor(a, SIGN)]),
  "f64.neg": unaryRule(([low, high]) => [low, xor(high, SIGN)]),
  "f32.copysign": binaryRule(([a], [b]) => [or(and(a, MAGNITUDE), and(b, SIGN))]),
  "f64.copysign": binaryRule((a, b, writer) => {
    writer.discard(b[0]);
    return [a[0], or(and(a[1], MAGNITUDE), and(b[1], SIGN))];
  }),
  "i32.reinterpret_f32": keepBits,
  "i64.reinterpret_f64": keepBits,
  "f32.reinterpret_i32": keepBits,
  "f64.reinterpret_i64": keepBits,
} satisfies Rules;
