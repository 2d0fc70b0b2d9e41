// Runs of single operations on operands at the edge of a rewrite. In a large expression such a result is mostly lost.
import type { ValueType } from "../../src/decode/index.ts";
import { highHalf, lowHalf, unsignedOf } from "../../src/machine/index.ts";
import { randomI64 } from "../numbers.ts";
import type { Random } from "../random.ts";
import type { Body } from "./body.ts";
import { conceal, keepEvidence } from "./variables.ts";

type Pair = readonly [bigint, bigint];

const ARITHMETIC = "add add sub mul and or xor shl shr_s shr_u rotl rotr".split(" ");
const DIVISIONS = "div_s div_u rem_s rem_u".split(" ");
const COMPARISONS = "eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u".split(" ");

const power = (exponent: number): bigint => 1n << BigInt(exponent);
const nudge = (random: Random): bigint => BigInt(random.between(-1, 1));

function anyNumber(random: Random): bigint {
  const [low, high] = randomI64(random);
  return unsignedOf(low, high);
}

/** A sum that just carries out of some bit, or just does not. */
function addends(random: Random): Pair {
  const bound = power(random.pick([31, 32, 32, 64, random.between(1, 63)]));
  const first = anyNumber(random) % bound;
  return [first, bound - first + nudge(random)];
}

/** A product just beside a power of two, where a double rounds across the boundary of the high word. */
function factors(random: Random): Pair {
  const bits = random.pick([random.between(15, 31), random.between(26, 28)]);
  if (random.chance(0.5)) return [power(bits) - 1n, power(bits) + 1n];
  const first = power(bits) + (BigInt(random.word() >>> 0) % power(bits));
  return [first, power(bits + random.between(22, 32)) / first + BigInt(random.below(2))];
}

/** A division that overflows, or comes out even or nearly so. The divisor is odd, so neither width sees a zero. */
function multipleAndDivisor(random: Random): Pair {
  if (random.chance(0.04)) return [-power(random.pick([31, 63])), -1n];
  const divisor = anyNumber(random) | 1n;
  return [(anyNumber(random) / divisor) * divisor + nudge(random), divisor];
}

const anyPair = (random: Random): Pair => [anyNumber(random), anyNumber(random)];

const OPERATIONS: readonly (readonly [readonly string[], (random: Random) => Pair])[] = [
  [["add"], addends],
  [["mul"], factors],
  [DIVISIONS, multipleAndDivisor],
  [ARITHMETIC, anyPair],
  [ARITHMETIC, anyPair],
  [COMPARISONS, anyPair],
];

/** The translator gets to know all of the value, only how many bits it has, or nothing. */
function operand(body: Body, type: ValueType, value: bigint): void {
  const constant = (bits: bigint): Body => body.constant(type, [lowHalf(bits), highHalf(bits)]);
  const shape = body.random.below(5);
  constant(value);
  if (shape === 0) return;
  conceal(body, type);
  if (shape < 3) constant(power(BigInt.asUintN(64, value).toString(2).length) - 1n).op(`${type}.and`);
}

function operation(body: Body): void {
  const { random } = body;
  const type = random.chance(0.75) ? "i64" : "i32";
  const [names, draw] = random.pick(OPERATIONS);
  for (const value of draw(random)) operand(body, type, value);
  const result = body.variable(names === COMPARISONS ? "i32" : type);
  keepEvidence(body.op(`${type}.${random.pick(names)}`).op("local.set", result), result);
}

export function edgeCases(body: Body): void {
  for (let left = body.random.between(4, 12); left > 0; left--) operation(body);
}
