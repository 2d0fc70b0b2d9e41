import { resultWords, Trap } from "../../machine/index.ts";

const WORD = 2 ** 32;
const SMALLEST = -(2 ** 31);
/** Scaling a quotient by this outweighs all rounding, so that it can only come out too low. */
const JUST_UNDER_ONE = 1 - 2 ** -50;

/** Quotient and then remainder of the last division, low halves first. */
const division = new Int32Array(4);
const [QUOTIENT, REMAINDER] = [0, 2];

/** Unsigned division without BigInt: a double estimates a quotient below 2^32 to within one, and integers correct it. */
function divide(low: number, high: number, divisorLow: number, divisorHigh: number): void {
  if ((divisorLow | divisorHigh) === 0) throw new Trap("divide-by-zero");
  let upper = high;
  division[QUOTIENT + 1] = 0;
  if (divisorHigh === 0 && high >>> 0 >= divisorLow >>> 0) {
    const quotientHigh = ((high >>> 0) / (divisorLow >>> 0)) | 0;
    division[QUOTIENT + 1] = quotientHigh;
    upper = (high - Math.imul(quotientHigh, divisorLow)) | 0;
  }
  const ratio = ((upper >>> 0) * WORD + (low >>> 0)) / ((divisorHigh >>> 0) * WORD + (divisorLow >>> 0));
  const quotient = (ratio * JUST_UNDER_ONE) | 0;
  const takenLow = Math.imul(quotient, divisorLow);
  const restLow = (low - takenLow) | 0;
  const restHigh =
    (upper - highProduct(quotient, divisorLow) - Math.imul(quotient, divisorHigh) - borrow(low, takenLow)) | 0;
  const isShort = restHigh === divisorHigh ? restLow >>> 0 >= divisorLow >>> 0 : restHigh >>> 0 > divisorHigh >>> 0;
  division[QUOTIENT] = isShort ? quotient + 1 : quotient;
  division[REMAINDER] = isShort ? restLow - divisorLow : restLow;
  division[REMAINDER + 1] = isShort ? restHigh - divisorHigh - borrow(restLow, divisorLow) : restHigh;
}

/** The high word of an unsigned product. `highProduct` in the rules for i32 writes the same in line, and says why it is exact. */
function highProduct(a: number, b: number): number {
  return (((a >>> 0) * (b >>> 0) - (Math.imul(a, b) >>> 0)) / WORD + 0.5) | 0;
}

function borrow(from: number, taken: number): number {
  return +(from >>> 0 < taken >>> 0);
}

function negatedHigh(low: number, high: number): number {
  return low === 0 ? -high | 0 : ~high;
}

function divideMagnitudes(low: number, high: number, divisorLow: number, divisorHigh: number): void {
  divide(
    high < 0 ? -low | 0 : low,
    high < 0 ? negatedHigh(low, high) : high,
    divisorHigh < 0 ? -divisorLow | 0 : divisorLow,
    divisorHigh < 0 ? negatedHigh(divisorLow, divisorHigh) : divisorHigh,
  );
}

function give(part: number, isNegative: boolean): number {
  const low = division[part];
  resultWords[1] = isNegative ? negatedHigh(low, division[part + 1]) : division[part + 1];
  return isNegative ? -low | 0 : low;
}

function rotateLeft(low: number, high: number, count: number): number {
  const first = count & 32 ? high : low;
  const second = count & 32 ? low : high;
  resultWords[1] = (second << count) | ((first >>> 1) >>> ~count);
  return (first << count) | ((second >>> 1) >>> ~count);
}

export const INTEGER_SUPPORT = {
  imul: Math.imul,
  highProduct,
  clz32: Math.clz32,
  ctz32: (word: number): number => 32 - Math.clz32(~word & (word - 1)),
  popcnt32(word: number): number {
    const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
    const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
    return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  },
  i64_rotl: rotateLeft,
  i64_rotr: (low: number, high: number, count: number): number => rotateLeft(low, high, -count & 63),
  i64_div_u(low: number, high: number, divisorLow: number, divisorHigh: number): number {
    divide(low, high, divisorLow, divisorHigh);
    return give(QUOTIENT, false);
  },
  i64_rem_u(low: number, high: number, divisorLow: number, divisorHigh: number): number {
    divide(low, high, divisorLow, divisorHigh);
    return give(REMAINDER, false);
  },
  i64_div_s(low: number, high: number, divisorLow: number, divisorHigh: number): number {
    if (low === 0 && high === SMALLEST && (divisorLow & divisorHigh) === -1) throw new Trap("overflow");
    divideMagnitudes(low, high, divisorLow, divisorHigh);
    return give(QUOTIENT, (high ^ divisorHigh) < 0);
  },
  i64_rem_s(low: number, high: number, divisorLow: number, divisorHigh: number): number {
    divideMagnitudes(low, high, divisorLow, divisorHigh);
    return give(REMAINDER, high < 0);
  },
};
