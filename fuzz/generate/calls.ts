import { EMPTY_TYPE, type ValueType } from "../../src/decode/index.ts";
import type { Body, Production } from "./body.ts";
import { FUEL } from "./plan.ts";

/** Imports and later functions, which cannot lead back here. */
function safeCallees({ plan, index: caller }: Body): number[] {
  return plan.functions.map((_, index) => index).filter((index) => index < plan.imports.length || index > caller);
}

/** Calls directly or through the table, and gives the types of the results. */
function call(body: Body, callee: number): readonly ValueType[] {
  const { plan, random } = body;
  const type = plan.functions[callee];
  const slot = plan.slots.indexOf(callee);
  body.values(type.parameters);
  if (body.dares()) body.i32(random.between(-1, 8)).op("call_indirect", plan.typeIndex(type), someFunctionTable(body));
  else if (slot >= 0 && random.chance(0.4)) body.i32(slot).op("call_indirect", plan.typeIndex(type), 0);
  else body.op("call", callee);
  return type.results;
}

function someFunctionTable({ plan, random }: Body): number {
  return random.chance(0.7) ? 0 : plan.tables.length - 1;
}

function callForValue(body: Body, type: ValueType): void {
  const callees = safeCallees(body).filter((index) => body.plan.functions[index].results[0] === type);
  if (callees.length > 0) body.consume(call(body, body.random.pick(callees)).slice(1));
  else body.leaf(type);
}

/** Calls this function or an earlier one, for as long as there is fuel. */
export function recurse(body: Body): void {
  body.op("global.get", FUEL).open("if", EMPTY_TYPE);
  body.op("global.get", FUEL).i32(1).op("i32.sub").op("global.set", FUEL);
  const callee = body.random.chance(0.7) ? body.index : body.random.between(body.plan.imports.length, body.index);
  body.consume(call(body, callee)).close();
}

/** No charge lies between these calls, so only the callee can have used up the gas before the host is called again. */
function callBetweenImports(body: Body): void {
  const callees = safeCallees(body);
  for (const callee of [0, callees[callees.length - 1], 0]) {
    const { parameters, results } = body.plan.functions[callee];
    for (const type of parameters) body.leaf(type);
    body.op("call", callee).consume(results);
  }
}

/** The translator remembers what a call found in a slot, and must forget it when the slot changes or is reset. */
function callAroundChange(body: Body): void {
  const { plan, random } = body;
  const callees = safeCallees(body).filter((index) => plan.slots.includes(index));
  if (callees.length === 0) return;
  const [before, after] = [random.pick(callees), random.pick(callees)];
  const slot = plan.slots.indexOf(before);
  const callSlot = (callee: number): void => {
    const type = plan.functions[callee];
    for (const parameter of type.parameters) body.leaf(parameter);
    body.i32(slot).op("call_indirect", plan.typeIndex(type), 0).consume(type.results);
  };
  if (random.chance(0.7)) callSlot(before);
  body.i32(slot).op("ref.func", after);
  if (random.chance(0.5)) body.op("table.set", 0);
  else body.i32(1).op("table.fill", 0);
  callSlot(random.chance(0.6) ? after : before);
}

export const CALL_EXPRESSIONS: readonly Production[] = [{ weight: 3, write: callForValue }];

export const CALL_STATEMENTS: readonly Production[] = [
  { weight: 4, write: (body) => body.consume(call(body, body.random.pick(safeCallees(body)))) },
  { weight: 1, write: callBetweenImports },
  { weight: 1, needs: "referenceTypes", write: callAroundChange },
];
