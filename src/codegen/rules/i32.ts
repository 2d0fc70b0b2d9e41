import * as algebra from "../algebra.ts";
import type { SupportName } from "../names.ts";
import * as js from "../syntax.ts";
import { constant, derive, ZERO, type Term } from "../term.ts";
import type { Writer } from "../writer.ts";
import { unaryRule, wordRule, type Rule, type Rules } from "./rule.ts";

const SMALLEST = constant(-(2 ** 31));

/** Applies a support function that cannot trap, and whose result is at most 32. */
export function countBits(name: SupportName, a: Term, writer: Writer): Term {
  return derive(js.toInt32(writer.support(name, [a.node])), [a], 6);
}

function rotateLeft(value: Term, count: Term, writer: Writer): Term {
  const [a, places] = [writer.atom(value), writer.atom(count)];
  return algebra.or(
    algebra.shiftLeft(a, places),
    algebra.shiftRightUnsigned(a, algebra.subtract(constant(32), places)),
  );
}

function trapIf(test: Term, trap: SupportName, writer: Writer): void {
  if (test.constant === 0) return;
  writer.flushLoads();
  writer.emit(js.when(test.test, [js.throwing(writer.support(trap, []))]));
}

export function divide(dividend: Term, operator: "/" | "%", divisor: Term, isSigned: boolean, writer: Writer): Term {
  const isHarmless = divisor.constant !== undefined && divisor.constant !== 0 && divisor.constant !== -1;
  const [a, b] = isHarmless ? [dividend, divisor] : [writer.atom(dividend), writer.atom(divisor)];
  trapIf(algebra.not(b), "divisionByZero", writer);
  if (!isSigned) {
    const bits = operator === "%" ? Math.min(a.bits, b.bits) : a.bits;
    return derive(js.toInt32(js.binary(algebra.unsigned(a), operator, algebra.unsigned(b))), [a, b], bits);
  }
  if (operator === "/" && !isHarmless) {
    const overflows = algebra.join(algebra.compare(b, "===", constant(-1)), "&&", algebra.compare(a, "===", SMALLEST));
    trapIf(overflows, "integerOverflow", writer);
  }
  return derive(js.toInt32(js.binary(a.node, operator, b.node)), [a, b]);
}

/** The high word of the unsigned product of two atoms, whose low word is the atom `low`. */
export function highProduct(a: Term, b: Term, low: Term, writer: Writer): Term {
  const bits = a.bits + b.bits - 32;
  if (bits <= 0) return ZERO;
  // Until it is optimised, each step of the formula allocates a number.
  if (writer.isSplit) return derive(js.toInt32(writer.support("highProduct", [a.node, b.node])), [a, b], bits);
  const product = js.binary(algebra.unsigned(a), "*", algebra.unsigned(b));
  const scale = js.number(2 ** -32);
  if (bits <= 21) return derive(js.toInt32(js.binary(product, "*", scale)), [a, b], bits);
  // A double is off by at most 2^11 here. Less the exact low word it is that close to a multiple of 2^32, so round it.
  const nearly = js.binary(js.binary(product, "-", algebra.unsigned(low)), "*", scale);
  return derive(js.toInt32(js.binary(nearly, "+", js.number(0.5))), [a, b, low], bits);
}

function ordering(operator: algebra.Comparison, compare: typeof algebra.compare): Rule {
  return wordRule((a, b) => compare(a, operator, b));
}

export const I32_RULES = {
  "i32.lt_s": ordering("<", algebra.compare),
  "i32.lt_u": ordering("<", algebra.compareUnsigned),
  "i32.gt_s": ordering(">", algebra.compare),
  "i32.gt_u": ordering(">", algebra.compareUnsigned),
  "i32.le_s": ordering("<=", algebra.compare),
  "i32.le_u": ordering("<=", algebra.compareUnsigned),
  "i32.ge_s": ordering(">=", algebra.compare),
  "i32.ge_u": ordering(">=", algebra.compareUnsigned),
  "i32.const": (writer, { index }) => writer.push([constant(index)]),
  "i32.eqz": unaryRule(([a]) => [algebra.not(a)]),
  "i32.eq": wordRule((a, b) => algebra.compare(a, "===", b)),
  "i32.ne": wordRule((a, b) => algebra.compare(a, "!==", b)),
  "i32.clz": unaryRule(([a], writer) => [countBits("clz32", a, writer)]),
  "i32.ctz": unaryRule(([a], writer) => [countBits("ctz32", a, writer)]),
  "i32.popcnt": unaryRule(([a], writer) => [countBits("popcnt32", a, writer)]),
  "i32.add": wordRule(algebra.add),
  "i32.sub": wordRule(algebra.subtract),
  "i32.mul": wordRule((a, b, writer) => algebra.multiply(a, b, writer.imul)),
  "i32.div_s": wordRule((a, b, writer) => divide(a, "/", b, true, writer)),
  "i32.div_u": wordRule((a, b, writer) => divide(a, "/", b, false, writer)),
  "i32.rem_s": wordRule((a, b, writer) => divide(a, "%", b, true, writer)),
  "i32.rem_u": wordRule((a, b, writer) => divide(a, "%", b, false, writer)),
  "i32.and": wordRule(algebra.and),
  "i32.or": wordRule(algebra.or),
  "i32.xor": wordRule(algebra.xor),
  "i32.shl": wordRule(algebra.shiftLeft),
  "i32.shr_s": wordRule(algebra.shiftRightSigned),
  "i32.shr_u": wordRule(algebra.shiftRightUnsigned),
  "i32.rotl": wordRule(rotateLeft),
  "i32.rotr": wordRule((a, count, writer) => rotateLeft(a, algebra.subtract(constant(32), count), writer)),
  "i32.extend8_s": unaryRule(([a]) => [algebra.signExtend(a, 8)]),
  "i32.extend16_s": unaryRule(([a]) => [algebra.signExtend(a, 16)]),
} satisfies Rules;
