import { OPERATORS, type Instruction, type Module } from "../decode/index.ts";
import type { Program } from "../machine/index.ts";

/** About how many bytes of V8 bytecode each operator becomes. The first pattern that matches counts. */
const RULES: readonly (readonly [RegExp, number])[] = [
  [/^(block|loop|end|nop|drop)$|const$|reinterpret|wrap/, 2],
  [/^local\.get/, 3],
  [/^local/, 9],
  [/^.64\.load$/, 75],
  [/^.64\.store$/, 95],
  [/load/, 38],
  [/store/, 55],
  [/^call_indirect/, 190],
  [/^call|^memory|^table|div|rem/, 70],
  [/^f|_f\d\d/, 40],
  [/^i64\.mul/, 110],
  [/^i64\.(add|sub|.[te]_|rot|c.z|popcnt)/, 60],
  [/^i64\.sh/, 35],
  [/^i64|rot|^global|^return|_u$/, 16],
  [/./, 8],
];

const CHARGE_WEIGHT = 18;
const WEIGHT_PER_VALUE = 12;
const WEIGHT_PER_LABEL = 14;

/** By opcode. It is filled on first use, since a short run translates nothing. */
let weights: number[] | undefined;

function weighOperators(): number[] {
  const found: number[] = [];
  for (const { code, name } of OPERATORS) found[code] = RULES.find(([pattern]) => pattern.test(name))?.[1] ?? 0;
  return found;
}

/** The time that a translation takes is about in proportion to this. */
export function weightOfFunction(program: Program, index: number): number {
  return program.body(index).instructions.reduce((sum, each) => sum + weightOf(each, program.module), 0);
}

export function weightOf({ operator, index, labels, type }: Instruction, module: Module): number {
  const base = (weights ??= weighOperators())[operator.code] ?? CHARGE_WEIGHT;
  if (operator.signature) return base;
  const { name } = operator;
  const { parameters, results } =
    name === "call" ? module.functions[index].type : name === "call_indirect" ? module.types[index] : type;
  return base + WEIGHT_PER_VALUE * (parameters.length + results.length) + WEIGHT_PER_LABEL * labels.length;
}
