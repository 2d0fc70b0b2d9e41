import { OPERATORS, type FunctionType, type Operator, type ValueType } from "../../src/decode/index.ts";
import { randomI32, randomNumber } from "../numbers.ts";
import type { Body, Production } from "./body.ts";

export const INTEGERS: readonly ValueType[] = ["i32", "i64"];
export const NUMBERS: readonly ValueType[] = [...INTEGERS, "f32", "f64"];

const NUMERIC = OPERATORS.filter(({ name, immediates }) => /^[if]\d\d\./.test(name) && immediates === "none");
const BY_RESULT = new Map(NUMBERS.map((type) => [type, NUMERIC.filter((op) => op.signature?.results[0] === type)]));
const COMPARISONS = NUMERIC.filter(({ name }) => /\.(eqz?|ne|[lg][te](_.)?)$/.test(name));
const DIVISIONS = ["div_s", "div_u", "rem_s", "rem_u"];
const SHIFTS = ["shl", "shr_s", "shr_u", "rotl", "rotr"];
const COMBINATIONS = ["add", "add", "sub", "mul", "and", "or", "xor"];
const DIVISORS = [1, 2, 3, 7, 10, 10_000, 65_536, 2 ** 21 - 1, 2 ** 21 + 1, 1e9, 2 ** 31 - 1, -1, -10];
const SHIFT_COUNTS = [0, 1, 8, 16, 31, 32, 32, 33, 63, 64, -1];

export function pickOperator(body: Body, operators: readonly Operator[]): Operator {
  for (;;) {
    const operator = body.random.pick(operators);
    if (operator.features.every((feature) => body.plan.features[feature])) return operator;
  }
}

function integer(body: Body, type: ValueType, value: number): Body {
  return body.constant(type, [value, value >> 31]);
}

function apply(body: Body, { name, signature }: Operator): void {
  const { parameters } = signature as FunctionType;
  const [type] = parameters;
  if (/trunc_f/.test(name) && !body.dares()) {
    body.expression("i32").i32(1).op("i32.shr_u").op(`${type}.convert_i32_u`);
    body.constant(type, type === "f32" ? [0x3e99999a] : [1, 0x3fd33333]).op(`${type}.mul`);
  } else {
    body.values(parameters);
  }
  if (/(div|rem)_/.test(name) && !body.dares()) integer(body, type, 1 << body.random.below(4)).op(`${type}.or`);
  body.op(name);
}

/** An i32 that is zero about half the time, mostly from a comparison. */
export function condition(body: Body): Body {
  const shape = body.random.below(10);
  if (shape === 0) body.expression("i32");
  else if (shape === 1) body.expression("i32").i32(1).op("i32.and");
  else if (shape === 2) condition(body).op("i32.eqz");
  else if (shape === 3) condition(condition(body)).op(body.random.pick(["i32.and", "i32.or", "i32.xor", "i32.eq"]));
  else if (shape === 4) compareNeighbours(body);
  else apply(body, pickOperator(body, COMPARISONS));
  return body;
}

/** Random operands are hardly ever equal, or equal in one half. */
function compareNeighbours(body: Body): void {
  const type = body.random.pick(INTEGERS);
  const local = body.variable(type);
  body.op("local.get", local).op("local.get", local);
  body.constant(type, [body.random.pick([0, 0, 1, -0x80000000]), body.random.pick([0, 0, 1])]).op(`${type}.xor`);
  body.op(`${type}.${body.random.pick("eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u".split(" "))}`);
}

/** Ways to an i64 of which one half is zero, a sign or a constant. */
const HALF_KNOWN: readonly ((body: Body) => Body)[] = [
  (body) => body.expression("i32").op("i64.extend_i32_u"),
  (body) => body.expression("i32").op("i64.extend_i32_s"),
  (body) => condition(body).op("i64.extend_i32_u"),
  (body) => body.expression("i64").constant("i64", [-1, 0]).op("i64.and"),
  (body) => body.expression("i64").randomConstant("i64").op("i64.and"),
  (body) => body.expression("i64").randomConstant("i64").op("i64.or"),
  (body) => integer(body.expression("i64"), "i64", 32).op(`i64.${body.random.pick(SHIFTS)}`),
  (body) => integer(body.expression("i64"), "i64", body.random.between(32, 63)).op(`i64.${body.random.pick(SHIFTS)}`),
  (body) => body.leaf("i64"),
];

export function halfKnown(body: Body): Body {
  return body.random.pick(HALF_KNOWN)(body);
}

function divideByConstant(body: Body, type: ValueType): void {
  const { random } = body;
  const listed = random.pick(DIVISORS);
  const divisor = random.chance(0.5) ? [listed, random.chance(0.8) ? listed >> 31 : 0] : randomNumber(random, type);
  if (!divisor.some((word) => word !== 0) && !body.dares()) divisor[0] = 5;
  body.expression(type).constant(type, divisor);
  body.op(`${type}.${random.pick(DIVISIONS)}`);
}

function shiftByConstant(body: Body, type: ValueType): void {
  const { random } = body;
  const count = random.pick([random.pick(SHIFT_COUNTS), random.below(64), randomI32(random)]);
  integer(body.expression(type), type, count).op(`${type}.${random.pick(SHIFTS)}`);
}

export function combine(body: Body, type: ValueType): Body {
  return body.op(`${type}.${body.random.pick(COMBINATIONS)}`);
}

export const ARITHMETIC: readonly Production[] = [
  {
    weight: 12,
    types: NUMBERS,
    write: (body, type) => apply(body, pickOperator(body, BY_RESULT.get(type) as Operator[])),
  },
  { weight: 4, types: INTEGERS, write: (body, type) => combine(body.values([type, type]), type) },
  { weight: 2, types: INTEGERS, write: divideByConstant },
  { weight: 3, types: INTEGERS, write: shiftByConstant },
  { weight: 2, types: ["i32"], write: condition },
  { weight: 1, types: ["i32"], write: (body) => body.expression("i64").op("i32.wrap_i64") },
  { weight: 4, types: ["i64"], write: halfKnown },
  { weight: 2, types: ["i64"], write: (body) => combine(halfKnown(halfKnown(body)), "i64") },
  { weight: 2, types: ["i64"], write: (body) => halfKnown(halfKnown(body)).op("i64.mul") },
];
