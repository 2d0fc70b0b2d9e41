// An i64 is a pair of terms. Where a half is known to be zero or constant, the algebra folds away the work on it.
import * as algebra from "../algebra.ts";
import { add, and, choose, compare, compareUnsigned, join, not, or, subtract, xor } from "../algebra.ts";
import type { SupportName } from "../names.ts";
import { constant, ZERO, type Term, type Value } from "../term.ts";
import type { Writer } from "../writer.ts";
import { countBits, divide, highProduct } from "./i32.ts";
import { binaryRule, supportRule, unaryRule, type Rule, type Rules } from "./rule.ts";

/** A word with its sign spread over the high half. */
export function signed(word: Term, writer: Writer): Value {
  if (word.bits < 32) return [word, ZERO];
  const low = writer.atom(word);
  return [low, algebra.shiftRightSigned(low, constant(31))];
}

function lowHalf([low, high]: Value, writer: Writer): Term {
  writer.discard(high);
  return low;
}

function sum(a: Value, b: Value, writer: Writer): Value {
  const high = add(a[1], b[1]);
  if (a[0].constant === 0 || b[0].constant === 0 || Math.max(a[0].bits, b[0].bits) < 32) return [add(a[0], b[0]), high];
  const [addend, other] = b[0].isAtom ? [b[0], a[0]] : [writer.atom(a[0]), b[0]];
  const low = writer.atom(add(addend, other));
  return [low, add(high, compareUnsigned(low, "<", addend))];
}

function difference(a: Value, b: Value, writer: Writer): Value {
  const [left, right] = [writer.atom(a[0]), writer.atom(b[0])];
  return [subtract(left, right), subtract(subtract(a[1], b[1]), compareUnsigned(left, "<", right))];
}

function product(a: Value, b: Value, writer: Writer): Value {
  const [left, right] = [writer.atom(a[0]), writer.atom(b[0])];
  const low = writer.atom(algebra.multiply(left, right, writer.imul));
  const crossed = add(algebra.multiply(left, b[1], writer.imul), algebra.multiply(a[1], right, writer.imul));
  return [low, add(highProduct(left, right, low, writer), crossed)];
}

function division(operator: "/" | "%", wide: SupportName): Rule {
  return (writer) => {
    const [a, b] = writer.popMany(2);
    if (a[1].constant === 0 && b[1].constant === 0)
      return writer.push([divide(a[0], operator, b[0], false, writer), ZERO]);
    const words = [...a, ...b].map((term) => term.node);
    writer.callSupport(wide, words, ["i64"]);
  };
}

function equal(a: Value, b: Value): Term {
  return not(or(xor(a[0], b[0]), xor(a[1], b[1])));
}

function ordering(operator: algebra.Comparison, compareHigh: typeof compare): Rule {
  const strictly = operator[0] as "<" | ">";
  return binaryRule((a, b, writer) => {
    const [left, right] = [writer.atom(a[1]), writer.atom(b[1])];
    const byLow = compareUnsigned(writer.pure(a[0]), operator, writer.pure(b[0]));
    return [join(compareHigh(left, strictly, right), "||", join(compare(left, "===", right), "&&", byLow))];
  });
}

/** The word that `upper` becomes when it is shifted left by a count modulo 32, and filled from the top of `lower`. */
function funnelLeft(upper: Term, lower: Term, count: Term): Term {
  const shifted = algebra.shiftLeft(upper, count);
  if (count.constant !== undefined) {
    return (count.constant & 31) === 0
      ? upper
      : or(shifted, algebra.shiftRightUnsigned(lower, constant(-count.constant)));
  }
  // In two steps, because a shift by 32 would be a shift by 0.
  return or(
    shifted,
    algebra.shiftRightUnsigned(algebra.shiftRightUnsigned(lower, constant(1)), xor(count, constant(31))),
  );
}

function funnelRight(upper: Term, lower: Term, count: Term): Term {
  if (count.constant !== undefined) {
    return (count.constant & 31) === 0 ? lower : funnelLeft(upper, lower, constant(-count.constant));
  }
  const filling = algebra.shiftLeft(algebra.shiftLeft(upper, constant(1)), xor(count, constant(31)));
  return or(algebra.shiftRightUnsigned(lower, count), filling);
}

/** `shift` gets atoms, and a term that is not zero when the count modulo 64 is 32 or more. */
function shiftRule(shift: (low: Term, high: Term, count: Term, isFar: Term, writer: Writer) => Value): Rule {
  return binaryRule((a, b, writer) => {
    const [low, high] = writer.atoms(a);
    const count = writer.atom(lowHalf(b, writer));
    return shift(low, high, count, and(count, constant(32)), writer);
  });
}

function rotation(outOfLine: SupportName, funnel: (own: Term, other: Term, count: Term) => Term): Rule {
  const inLine = shiftRule((low, high, count, isFar, writer) => {
    const [first, second] = writer.atoms([choose(isFar, high, low), choose(isFar, low, high)]);
    return [funnel(first, second, count), funnel(second, first, count)];
  });
  // With a count that is not constant, this is the longest of all rules.
  return (writer, instruction) => {
    const isLong = writer.isSplit && writer.top(1)[0][0].constant === undefined;
    (isLong ? supportRule(outOfLine) : inLine)(writer, instruction);
  };
}

/** Counts zeros in the half that the count starts from, and goes on into the other if that one is all zeros. */
function countZeros(name: SupportName, first: Term, second: Term, writer: Writer): Value {
  const onward = add(countBits(name, second, writer), constant(32));
  return [choose(first, countBits(name, first, writer), onward), ZERO];
}

export const I64_RULES = {
  "i64.lt_s": ordering("<", compare),
  "i64.lt_u": ordering("<", compareUnsigned),
  "i64.gt_s": ordering(">", compare),
  "i64.gt_u": ordering(">", compareUnsigned),
  "i64.le_s": ordering("<=", compare),
  "i64.le_u": ordering("<=", compareUnsigned),
  "i64.ge_s": ordering(">=", compare),
  "i64.ge_u": ordering(">=", compareUnsigned),
  "i64.const": (writer, { index, second }) => writer.push([constant(index), constant(second)]),
  "i64.eqz": unaryRule(([low, high]) => [not(or(low, high))]),
  "i64.eq": binaryRule((a, b) => [equal(a, b)]),
  "i64.ne": binaryRule((a, b) => [not(equal(a, b))]),
  "i64.clz": unaryRule(([low, high], writer) => countZeros("clz32", writer.atom(high), writer.pure(low), writer)),
  "i64.ctz": unaryRule(([low, high], writer) => countZeros("ctz32", writer.atom(low), writer.pure(high), writer)),
  "i64.popcnt": unaryRule(([low, high], writer) => [
    add(countBits("popcnt32", low, writer), countBits("popcnt32", high, writer)),
    ZERO,
  ]),
  "i64.add": binaryRule(sum),
  "i64.sub": binaryRule(difference),
  "i64.mul": binaryRule(product),
  "i64.div_s": division("/", "i64_div_s"),
  "i64.div_u": division("/", "i64_div_u"),
  "i64.rem_s": division("%", "i64_rem_s"),
  "i64.rem_u": division("%", "i64_rem_u"),
  "i64.and": binaryRule((a, b) => [and(a[0], b[0]), and(a[1], b[1])]),
  "i64.or": binaryRule((a, b) => [or(a[0], b[0]), or(a[1], b[1])]),
  "i64.xor": binaryRule((a, b) => [xor(a[0], b[0]), xor(a[1], b[1])]),
  "i64.shl": shiftRule((low, high, count, isFar) => {
    const shifted = algebra.shiftLeft(low, count);
    return [choose(isFar, ZERO, shifted), choose(isFar, shifted, funnelLeft(high, low, count))];
  }),
  "i64.shr_u": shiftRule((low, high, count, isFar) => {
    const shifted = algebra.shiftRightUnsigned(high, count);
    return [choose(isFar, shifted, funnelRight(high, low, count)), choose(isFar, ZERO, shifted)];
  }),
  "i64.shr_s": shiftRule((low, high, count, isFar) => {
    const shifted = algebra.shiftRightSigned(high, count);
    const sign = algebra.shiftRightSigned(high, constant(31));
    return [choose(isFar, shifted, funnelRight(high, low, count)), choose(isFar, sign, shifted)];
  }),
  "i64.rotl": rotation("i64_rotl", funnelLeft),
  "i64.rotr": rotation("i64_rotr", (own, other, count) => funnelRight(other, own, count)),
  "i32.wrap_i64": unaryRule((a, writer) => [lowHalf(a, writer)]),
  "i64.extend_i32_s": unaryRule(([a], writer) => signed(a, writer)),
  "i64.extend_i32_u": unaryRule(([a]) => [a, ZERO]),
  "i64.extend8_s": unaryRule((a, writer) => signed(algebra.signExtend(lowHalf(a, writer), 8), writer)),
  "i64.extend16_s": unaryRule((a, writer) => signed(algebra.signExtend(lowHalf(a, writer), 16), writer)),
  "i64.extend32_s": unaryRule((a, writer) => signed(lowHalf(a, writer), writer)),
} satisfies Rules;
