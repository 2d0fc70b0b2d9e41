// Shapes that are too large for the plain way of translating them.
import { EMPTY_TYPE } from "../../src/decode/index.ts";
import { combine, INTEGERS } from "./arithmetic.ts";
import type { Body } from "./body.ts";
import { branchIf, branchTable } from "./control.ts";
import { keepEvidence } from "./variables.ts";

function deepNesting(body: Body): void {
  const { random } = body;
  const levels = random.pick([random.between(10, 60), random.between(250, 450)]);
  for (let level = 0; level < levels; level++) {
    const kind = random.pick(["block", "block", "block", "loop", "if"] as const);
    if (kind === "if") body.i32(random.chance(0.99) ? 1 : 0);
    body.open(kind, EMPTY_TYPE, kind !== "loop");
    if (random.chance(2 / levels)) body.statement();
  }
  body.statement();
  branchTable(body, random.pick([levels, levels, 4096]));
  for (let level = 0; level < levels; level++) {
    body.close();
    if (random.chance(10 / levels)) keepEvidence(body.statement(), body.variable("i64"));
    if (random.chance(3 / levels)) branchIf(body);
  }
}

function longExpression(body: Body): void {
  const type = body.random.pick(INTEGERS);
  body.leaf(type);
  for (let left = body.random.between(30, 500); left > 0; left--) combine(body.leaf(type), type);
  body.consume([type]);
}

function deepStack(body: Body): void {
  const type = body.random.pick(INTEGERS);
  const height = body.random.between(20, 350);
  for (let left = height; left > 0; left--) {
    if (body.random.chance(4 / height)) body.expression(type).statement();
    else body.leaf(type);
  }
  for (let left = height; left > 1; left--) body.op(`${type}.${body.random.pick(["add", "sub", "xor"])}`);
  body.consume([type]);
}

export const EXTREMES = [deepNesting, deepNesting, longExpression, deepStack];
