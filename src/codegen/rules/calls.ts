import type { Instruction, Module } from "../../decode/index.ts";
import { wordCount } from "../../machine/index.ts";
import { DEEP, MOST_NARROWED_WORDS, type Form } from "../form.ts";
import { CALLEE, DEPTH } from "../names.ts";
import * as js from "../syntax.ts";
import type { Term, Value } from "../term.ts";
import type { Writer } from "../writer.ts";
import type { Rules } from "./rule.ts";

const MOST_REPEATED_ARGUMENTS = 4;

function call(writer: Writer, { index }: Instruction): void {
  const { bindings, isDeep } = writer;
  const callee = writer.module.functions[index];
  const { type, body } = callee;
  const zeros = zerosOfCall(callee, writer.top(type.parameters.length), writer.options.narrowUpTo);
  const mayBeCold = body !== undefined && writer.options.mayBeCold?.(index) === true;
  if (mayBeCold) makeAtoms(writer, type.parameters.length);
  const words = writer.popArguments(type.parameters.length);
  const callAs = (form: Form): js.Expression =>
    mayBeCold
      ? inEitherTier(writer, index, form, [DEPTH, ...words])
      : js.call(bindings.callee(index, form), [DEPTH, ...words]);
  if (!body) prepareForHost(writer);
  // A function that calls nothing takes one frame of stack, which is always to be had.
  if (isDeep && (!body || body.makesCalls)) {
    writer.callOut(js.yielded(callAs(DEEP)), type.results);
  } else if (body) {
    writer.callOut(callAs({ isDeep: false, zeros }), type.results);
  } else {
    writer.emit(js.assign(js.member(bindings.support("registers"), "depth"), DEPTH));
    writer.callOut(js.call(bindings.indexed("import", index), [bindings.single("instance"), ...words]), type.results);
  }
}

/**
 * `(f4 ??= link.code(4)) ? f4(depth, l0) : link.coldCode(4)(depth, l0)`. Each tier has a call of its own, so that V8 sees
 * only one target at the first, and can inline it.
 */
function inEitherTier({ bindings }: Writer, index: number, form: Form, words: js.Expression[]): js.Expression {
  const binding = bindings.callee(index, form);
  return js.conditional(binding, js.call(binding.left, words), js.call(bindings.coldCallee(index, form), words));
}

/** Prepares the topmost operands for being written more than once. */
function makeAtoms(writer: Writer, count: number): void {
  for (const value of writer.popMany(count)) writer.push(writer.atoms(value));
}

/**
 * The halves of 64-bit arguments that are zero, where the callee is worth a form that knows it. Compilers do 128-bit
 * arithmetic in small functions, and mostly give them 64-bit numbers.
 */
function zerosOfCall(
  { type, body }: Module["functions"][number],
  operands: readonly Value[],
  mostBytes: number,
): number {
  if (!body || body.end - body.start > mostBytes) return 0;
  const isZero = operands.flatMap((value, at) =>
    value.map((term) => wordCount(type.parameters[at]) === 2 && term.constant === 0),
  );
  return isZero.slice(0, MOST_NARROWED_WORDS).reduce((zeros, zero, word) => zeros | (Number(zero) << word), 0);
}

function callIndirect(writer: Writer, instruction: Instruction): void {
  const { bindings, isDeep } = writer;
  const { parameters, results } = writer.module.types[instruction.index];
  const slot = writer.atom(writer.popWord());
  const hasSites = writer.loops > 0 && !isDeep && !writer.isSplit && parameters.length <= MOST_REPEATED_ARGUMENTS;
  const isTiered = writer.options.mayBeCold !== undefined;
  if (hasSites || isTiered) makeAtoms(writer, parameters.length);
  const words = [DEPTH, ...writer.popArguments(parameters.length)];
  prepareForHost(writer);
  const type = bindings.indexed("type", instruction.index);
  const place = [bindings.indexed("table", instruction.second), slot.node, type];
  if (isDeep) {
    const code = js.call(bindings.single("deepCodeOf"), [writer.support("indirectCallee", place)]);
    return writer.callOut(js.yielded(js.call(code, words)), results);
  }
  const inSlot = (list: "slotTypes" | "slotCodes"): js.Expression =>
    js.element(bindings.indexed(list, instruction.second), js.binary(slot.node, ">>>", js.ZERO));
  const isKnown = js.binary(inSlot("slotTypes"), "===", type);
  const [known, found] = [inSlot("slotCodes"), js.call(bindings.single("codeInSlot"), place)];
  const callOf = (code: js.Expression): js.Expression => (hasSites ? bySlot(slot, code, words) : js.call(code, words));
  writer.usesCallee ||= hasSites;
  // Under tiers, what is found may be a way into the interpreter, which must not count as a target of the usual call.
  if (isTiered) writer.callOut(js.conditional(isKnown, callOf(known), js.call(found, words)), results);
  else writer.callOut(callOf(js.conditional(isKnown, known, found)), results);
}

/**
 * Writes one call four times, and picks by the slot's lowest bits. V8 calls directly, or inlines, only at a place that
 * has had one target, and the targets of one call tend to be neighbours in the table.
 */
function bySlot(slot: Term, code: js.Expression, words: js.Expression[]): js.Expression {
  const byBit = (bit: number, either: js.Expression): js.Expression =>
    js.conditional(js.binary(slot.node, "&", js.number(bit)), either, either);
  return js.sequence([js.assignment(CALLEE, code), byBit(2, byBit(1, js.call(CALLEE, words)))]);
}

/** A host must never hear from a run whose gas has already gone. */
function prepareForHost(writer: Writer): void {
  writer.flushLoads();
  writer.checkGas();
}

export const CALL_RULES = { call, call_indirect: callIndirect } satisfies Rules;
