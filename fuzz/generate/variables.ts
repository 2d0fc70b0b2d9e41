import { isReferenceType, type ValueType } from "../../src/decode/index.ts";
import { halfKnown } from "./arithmetic.ts";
import type { Body, Production } from "./body.ts";
import { FUEL } from "./plan.ts";

/** Values that are kept to be compared lie from here on. */
const EVIDENCE_ADDRESS = 20_000;

function mutableGlobal({ plan }: Body, type: ValueType): number {
  return plan.globals.findIndex((global, index) => index !== FUEL && global.type === type);
}

/** Passes the value on the stack through a global, so that the translator knows nothing of it. */
export function conceal(body: Body, type: ValueType): Body {
  return body.op("global.set", mutableGlobal(body, type)).op("global.get", mutableGlobal(body, type));
}

function anyGlobal(body: Body, type: ValueType): number {
  const last = body.plan.globals.findLastIndex((global) => global.type === type);
  return body.random.pick([last, mutableGlobal(body, type)]);
}

/** A value that is still on the stack when the variable that it came from is written. */
function readThenWrite(body: Body, type: ValueType): void {
  const [space, index] = body.random.chance(0.7)
    ? ["local", body.variable(type)]
    : ["global", mutableGlobal(body, type)];
  body.op(`${space}.get`, index).expression(type).op(`${space}.set`, index);
}

/** Puts a local where it will be compared, and where little else is likely to overwrite it. */
export function keepEvidence(body: Body, local: number): void {
  const type = body.locals[local];
  if (isReferenceType(type) || body.plan.pages === 0) {
    body.op("local.get", local).op("global.set", mutableGlobal(body, type));
  } else {
    const address = EVIDENCE_ADDRESS + 8 * body.random.below(256);
    body.i32(address).op("local.get", local).op(`${type}.store`, 0, 0);
  }
}

function assignAndKeep(body: Body, type: ValueType): void {
  const local = body.variable(type);
  keepEvidence(body.expression(type).op("local.set", local), local);
}

export const VARIABLE_EXPRESSIONS: readonly Production[] = [
  { weight: 3, write: (body, type) => body.leaf(type) },
  { weight: 2, write: (body, type) => body.op("global.get", anyGlobal(body, type)) },
  { weight: 3, write: (body, type) => body.expression(type).op("local.tee", body.variable(type)) },
  { weight: 1, write: readThenWrite },
  { weight: 2, write: (body, type) => body.expression(type).statement() },
];

export const VARIABLE_STATEMENTS: readonly Production[] = [
  { weight: 4, write: (body, type) => body.expression(type).consume([type]) },
  { weight: 5, write: assignAndKeep },
  { weight: 2, write: (body) => halfKnown(body).op("local.set", body.variable("i64")) },
  { weight: 2, write: (body, type) => body.expression(type).op("global.set", mutableGlobal(body, type)) },
];
