import {
  EMPTY_TYPE,
  isReferenceType,
  sameValueTypes,
  type FunctionType,
  type ValueType,
} from "../../src/decode/index.ts";
import { TYPE_CODES } from "../../spec-tests/encoder.ts";
import { condition } from "./arithmetic.ts";
import type { Body, Production } from "./body.ts";
import { keepEvidence } from "./variables.ts";

/** Code that only validates because the stack below it is unknown. */
const POLYMORPHIC = [["drop"], ["i32.add", "drop"], ["select", "drop"], ["i64.eqz", "drop"], ["return"]];

/** The depth of a label that may be branched to. */
function target(body: Body): number {
  const { labels, random } = body;
  for (;;) {
    const depth = random.below(random.chance(0.7) ? Math.min(2, labels.length) : labels.length);
    if (labels[labels.length - 1 - depth].isTarget) return depth;
  }
}

function carriedBy(body: Body, depth: number): readonly ValueType[] {
  return body.labels[body.labels.length - 1 - depth].carries;
}

export function branchTable(body: Body, most: number): void {
  const fallback = target(body);
  const carried = carriedBy(body, fallback);
  const depths = body.labels
    .map((_, depth) => depth)
    .filter((depth) => body.labels.at(-1 - depth)?.isTarget && sameValueTypes(carriedBy(body, depth), carried));
  const labels = body.random.list(0, most, () => body.random.pick(depths));
  body.values(carried).expression("i32");
  if (body.random.chance(0.8)) body.i32(labels.length + 2).op("i32.rem_u");
  body.op("br_table").vector(labels, (depth) => body.unsigned(depth));
  body.unsigned(fallback);
}

/** Leaves the block for good, perhaps over spare operands, and may write dead code behind. */
function leave(body: Body): void {
  const { random } = body;
  if (random.chance(0.2)) body.expression(body.plan.valueType());
  const [shape, depth] = [random.below(8), target(body)];
  if (body.dares()) body.op("unreachable");
  else if (shape === 0) body.values(body.type.results).op("return");
  else if (shape < 4) branchTable(body, random.chance(0.03) ? 600 : 6);
  else body.values(carriedBy(body, depth)).op("br", depth);
  if (random.chance(0.15)) for (const name of random.pick(POLYMORPHIC)) body.op(name);
  if (random.chance(0.2)) body.statement();
}

export function branchIf(body: Body): void {
  const depth = target(body);
  const carried = carriedBy(body, depth);
  condition(body.values(carried)).op("br_if", depth).consume(carried);
}

/** The inside of a block, from its parameters to its results. */
function arm(body: Body, { parameters, results }: FunctionType, leaving: number): void {
  const passesThrough = sameValueTypes(parameters, results) && body.random.chance(0.5);
  if (!passesThrough) body.consume(parameters);
  body.statements(3);
  if (body.random.chance(leaving)) leave(body);
  else if (!passesThrough) body.values(results);
}

function block(body: Body, type: FunctionType): void {
  arm(body.open("block", type), type, 0.15);
  body.close();
}

function conditional(body: Body, type: FunctionType): void {
  arm(condition(body).open("if", type), type, 0.2);
  if (!sameValueTypes(type.parameters, type.results) || body.random.chance(0.5)) arm(body.op("else"), type, 0.1);
  body.close();
}

/** Counts a turn, and gives zero on every second, fourth or eighth. */
function countTurn(body: Body): Body {
  const counter = body.newLocal("i32");
  body.op("local.get", counter).i32(1).op("i32.add").op("local.tee", counter);
  return body.i32(body.random.pick([1, 3, 3, 7])).op("i32.and");
}

function loopTestedAtEnd(body: Body, type: FunctionType): void {
  body.open("loop", type, body.dares()).consume(type.parameters).statement().statements(3).values(type.parameters);
  countTurn(body).op("br_if", 0).consume(type.parameters).values(type.results).close();
}

function loopTestedAtStart(body: Body, type: FunctionType): void {
  body.open("block", type).open("loop", type, false).consume(type.parameters).values(type.results);
  countTurn(body).op("i32.eqz").op("br_if", 1).consume(type.results);
  body.labels[body.labels.length - 1] = { carries: type.parameters, isTarget: true };
  body.statement().statements(3).values(type.parameters).op("br", 0).close().close();
}

/** Its parameters stay on the stack, so the branch back sets words that it also reads. */
function loopOnTheStack(body: Body): void {
  const { random } = body;
  const types = [...body.plan.someTypes(2), "i64"] as const;
  body.values(types).open("loop", { parameters: types, results: types }, false);
  body.constant("i64", [random.pick([32, 32, 1, 33]), 0]).op(`i64.${random.pick(["rotl", "shl", "shr_u", "add"])}`);
  const result = body.variable("i64");
  keepEvidence(countTurn(body).op("br_if", 0).close().op("local.set", result), result);
  body.consume(types.slice(0, -1));
}

type Construct = (body: Body, type: FunctionType) => void;

function enter(body: Body, construct: Construct, results: readonly ValueType[]): Body {
  const { plan, random } = body;
  const takesParameters = plan.features.multiValue && random.chance(0.25);
  const parameters = takesParameters ? random.pick([results, plan.someTypes(3)]) : [];
  construct(body.values(parameters), { parameters, results });
  return body;
}

function asStatement(construct: Construct): Production["write"] {
  return (body) => {
    const results = body.random.chance(0.3) ? body.plan.resultTypes() : [];
    enter(body, construct, results).consume(results);
  };
}

function asExpression(construct: Construct): Production["write"] {
  return (body, type) => {
    const others = body.plan.features.multiValue && body.random.chance(0.2) ? body.plan.someTypes(2) : [];
    enter(body, construct, [type, ...others]).consume(others);
  };
}

function select(body: Body, type: ValueType): void {
  condition(body.values([type, type]));
  const isTyped = isReferenceType(type) || (body.plan.features.referenceTypes && body.random.chance(0.3));
  if (isTyped) body.op("select.typed", 1, TYPE_CODES[type]);
  else body.op("select");
}

/** What a compiler makes of a `switch`. */
function switchStatement(body: Body): void {
  const cases = body.random.between(2, 6);
  for (let left = cases; left > 0; left--) body.open("block", EMPTY_TYPE);
  branchTable(body, 2 * cases);
  for (let left = cases; left > 0; left--) body.close().statements(1);
}

export const CONTROL_EXPRESSIONS: readonly Production[] = [
  { weight: 2, write: select },
  { weight: 1, write: asExpression(block) },
  { weight: 1, write: asExpression(conditional) },
  {
    weight: 1,
    write: (body, type) => asExpression(body.random.pick([loopTestedAtEnd, loopTestedAtStart]))(body, type),
  },
];

export const CONTROL_STATEMENTS: readonly Production[] = [
  { weight: 2, write: asStatement(block) },
  { weight: 3, write: asStatement(conditional) },
  { weight: 2, write: asStatement(loopTestedAtEnd) },
  { weight: 1, write: asStatement(loopTestedAtStart) },
  { weight: 2, write: (body) => (body.labels.length > 1 || body.random.chance(0.2) ? branchIf(body) : body.op("nop")) },
  { weight: 1, needs: "multiValue", write: loopOnTheStack },
  { weight: 1, write: switchStatement },
];
