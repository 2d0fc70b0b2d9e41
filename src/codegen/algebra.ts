// Operations on 32-bit terms. They fold constants and identities, which is what makes the known halves of an i64 cheap.
// None of them drops or repeats an operand that loads.
import * as js from "./syntax.ts";
import { condition, constant, derive, truncated, ZERO, type Term } from "./term.ts";

export type Comparison = "===" | "!==" | "<" | ">" | "<=" | ">=";

const OPPOSITES: Readonly<Record<string, Comparison>> = {
  "===": "!==",
  "!==": "===",
  "<": ">=",
  ">=": "<",
  ">": "<=",
  "<=": ">",
};

export function add(a: Term, b: Term): Term {
  if (a.constant !== undefined && b.constant !== undefined) return constant(a.constant + b.constant);
  if (a.constant === 0) return b;
  if (b.constant === 0) return a;
  return truncated(js.binary(a.loose, "+", b.loose), [a, b], Math.max(a.bits, b.bits) + 1);
}

export function subtract(a: Term, b: Term): Term {
  if (b.constant !== undefined) return add(a, constant(-b.constant));
  return truncated(js.binary(a.loose, "-", b.loose), [a, b]);
}

/** `imul` is the name of `Math.imul`, asked for only if it is needed. */
export function multiply(a: Term, b: Term, imul: () => js.Expression): Term {
  if (a.constant !== undefined && b.constant !== undefined) return constant(Math.imul(a.constant, b.constant));
  if (a.constant !== undefined) return multiply(b, a, imul);
  if (b.constant === 0 && !a.loads) return ZERO;
  if (b.constant === 1) return a;
  return derive(js.call(imul(), [a.loose, b.loose]), [a, b], a.bits + b.bits);
}

export function and(a: Term, b: Term): Term {
  if (a.constant !== undefined) return b.constant === undefined ? and(b, a) : constant(a.constant & b.constant);
  if (b.constant !== undefined) {
    const possible = a.bits === 32 ? -1 : 2 ** a.bits - 1;
    if ((b.constant & possible) === (possible | 0)) return a;
    if ((b.constant & possible) === 0 && !a.loads) return ZERO;
  }
  return derive(js.binary(a.loose, "&", b.loose), [a, b], Math.min(a.bits, b.bits));
}

export function or(a: Term, b: Term): Term {
  if (a.constant !== undefined) return b.constant === undefined ? or(b, a) : constant(a.constant | b.constant);
  return b.constant === 0 ? a : derive(js.binary(a.loose, "|", b.loose), [a, b], Math.max(a.bits, b.bits));
}

export function xor(a: Term, b: Term): Term {
  if (a.constant !== undefined) return b.constant === undefined ? xor(b, a) : constant(a.constant ^ b.constant);
  return b.constant === 0 ? a : derive(js.binary(a.loose, "^", b.loose), [a, b], Math.max(a.bits, b.bits));
}

/** Here and in the other shifts, the count is taken modulo 32. */
export function shiftLeft(a: Term, count: Term): Term {
  if (count.constant === undefined) return derive(js.binary(a.loose, "<<", count.loose), [a, count]);
  const places = count.constant & 31;
  if (a.constant !== undefined) return constant(a.constant << places);
  return places === 0 ? a : derive(js.binary(a.loose, "<<", js.number(places)), [a], a.bits + places);
}

export function shiftRightUnsigned(a: Term, count: Term): Term {
  if (count.constant === undefined) return truncated(js.binary(a.loose, ">>>", count.loose), [a, count], a.bits);
  const places = count.constant & 31;
  if (a.constant !== undefined) return constant(a.constant >>> places);
  if (places >= a.bits && !a.loads) return ZERO;
  return places === 0 ? a : derive(js.binary(a.loose, ">>>", js.number(places)), [a], Math.max(0, a.bits - places));
}

export function shiftRightSigned(a: Term, count: Term): Term {
  if (a.bits < 32) return shiftRightUnsigned(a, count);
  if (a.constant !== undefined && count.constant !== undefined) return constant(a.constant >> count.constant);
  return derive(js.binary(a.loose, ">>", count.loose), [a, count]);
}

/** Extends the sign of the lowest `bits` bits. */
export function signExtend(a: Term, bits: number): Term {
  return a.bits < bits ? a : shiftRightSigned(shiftLeft(a, constant(32 - bits)), constant(32 - bits));
}

/** The term as a JavaScript number from 0 to 2^32 - 1. */
export function unsigned(a: Term): js.Expression {
  if (a.constant !== undefined) return js.number(a.constant >>> 0);
  return a.bits < 32 ? a.node : js.binary(a.loose, ">>>", js.ZERO);
}

export function compare(a: Term, operator: Comparison, b: Term): Term {
  if (a.constant !== undefined && b.constant !== undefined) return decide(a.constant, operator, b.constant);
  if (b.constant === 0 && operator === "===") return not(a);
  return condition(js.binary(a.node, operator, b.node), [a, b]);
}

export function compareUnsigned(a: Term, operator: Comparison, b: Term): Term {
  if (a.constant !== undefined && b.constant !== undefined) return decide(a.constant >>> 0, operator, b.constant >>> 0);
  if (operator === "<" && b.constant === 0 && !a.loads) return ZERO;
  return condition(js.binary(unsigned(a), operator, unsigned(b)), [a, b]);
}

export function not(a: Term): Term {
  if (a.constant !== undefined) return a.constant === 0 ? constant(1) : ZERO;
  const { test } = a;
  if (test.type === "BinaryExpression" && test.operator in OPPOSITES) {
    return condition({ ...test, operator: OPPOSITES[test.operator] }, [a]);
  }
  const isNumber = test === a.node;
  return condition(
    isNumber ? js.binary(test, "===", js.ZERO) : js.unary("!", test),
    [a],
    isNumber ? undefined : flipped(a),
  );
}

/** Joins conditions that do not load: with a short circuit for a branch, and without one for a value. */
export function join(a: Term, operator: "&&" | "||", b: Term): Term {
  if (a.constant !== undefined) return (a.constant === 0) === (operator === "&&") ? a : b;
  if (b.constant !== undefined) return join(b, operator, a);
  return condition(
    js.logical(a.test, operator, b.test),
    [a, b],
    js.binary(a.node, operator === "&&" ? "&" : "|", b.node),
  );
}

/** Neither arm may load. */
export function choose(test: Term, ifTrue: Term, ifFalse: Term): Term {
  if (test.constant !== undefined) return test.constant === 0 ? ifFalse : ifTrue;
  if (ifTrue.constant !== undefined && ifTrue.constant === ifFalse.constant && !test.loads) return ifTrue;
  const node = js.conditional(test.test, ifTrue.node, ifFalse.node);
  return derive(node, [test, ifTrue, ifFalse], Math.max(ifTrue.bits, ifFalse.bits));
}

function flipped(truth: Term): js.Expression {
  return js.binary(truth.node, "^", js.number(1));
}

function decide(a: number, operator: Comparison, b: number): Term {
  const holds =
    a === b ? operator.includes("=") && operator !== "!==" : operator === "!==" || operator[0] === (a < b ? "<" : ">");
  return constant(Number(holds));
}
