import { Trap } from "../machine/index.ts";
import type { ByOperator } from "./values.ts";

const I32_MINIMUM = -(2 ** 31);
const I64_MINIMUM = -(2n ** 63n);

const wrap = (value: bigint): bigint => BigInt.asIntN(64, value);
const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);
const lower = (value: bigint): number => Number(BigInt.asIntN(32, value));
const upper = (value: bigint): number => Number(value >> 32n);

function divisor<Integer extends number | bigint>(value: Integer): Integer {
  if (value === 0 || value === 0n) throw new Trap("divide-by-zero");
  return value;
}

function overflow(): never {
  throw new Trap("overflow");
}

function trailingZeros(value: number): number {
  let count = 0;
  while (count < 32 && ((value >>> count) & 1) === 0) count++;
  return count;
}

function ones(value: number): number {
  let count = 0;
  for (let rest = value; rest !== 0; rest >>>= 1) count += rest & 1;
  return count;
}

function rotateLeft(value: bigint, count: bigint): bigint {
  return wrap((value << count) | (unsigned(value) >> (64n - count)));
}

/** JavaScript's shifts take their count modulo 32, as Wasm's do. */
export const I32_OPERATIONS = {
  "i32.eqz": (a) => (a === 0 ? 1 : 0),
  "i32.eq": (a, b) => (a === b ? 1 : 0),
  "i32.ne": (a, b) => (a !== b ? 1 : 0),
  "i32.lt_s": (a, b) => (a < b ? 1 : 0),
  "i32.lt_u": (a, b) => (a >>> 0 < b >>> 0 ? 1 : 0),
  "i32.gt_s": (a, b) => (a > b ? 1 : 0),
  "i32.gt_u": (a, b) => (a >>> 0 > b >>> 0 ? 1 : 0),
  "i32.le_s": (a, b) => (a <= b ? 1 : 0),
  "i32.le_u": (a, b) => (a >>> 0 <= b >>> 0 ? 1 : 0),
  "i32.ge_s": (a, b) => (a >= b ? 1 : 0),
  "i32.ge_u": (a, b) => (a >>> 0 >= b >>> 0 ? 1 : 0),
  "i32.clz": (a) => Math.clz32(a),
  "i32.ctz": trailingZeros,
  "i32.popcnt": ones,
  "i32.add": (a, b) => (a + b) | 0,
  "i32.sub": (a, b) => (a - b) | 0,
  "i32.mul": (a, b) => Math.imul(a, b),
  "i32.div_s": (a, b) => (a === I32_MINIMUM && b === -1 ? overflow() : (a / divisor(b)) | 0),
  "i32.div_u": (a, b) => ((a >>> 0) / divisor(b >>> 0)) | 0,
  "i32.rem_s": (a, b) => (a % divisor(b)) | 0,
  "i32.rem_u": (a, b) => ((a >>> 0) % divisor(b >>> 0)) | 0,
  "i32.and": (a, b) => a & b,
  "i32.or": (a, b) => a | b,
  "i32.xor": (a, b) => a ^ b,
  "i32.shl": (a, b) => a << b,
  "i32.shr_s": (a, b) => a >> b,
  "i32.shr_u": (a, b) => (a >>> b) | 0,
  "i32.rotl": (a, b) => (a << b) | (a >>> (32 - (b & 31))),
  "i32.rotr": (a, b) => (a >>> b) | (a << (32 - (b & 31))),
  "i32.extend8_s": (a) => (a << 24) >> 24,
  "i32.extend16_s": (a) => (a << 16) >> 16,
  "i64.extend_i32_s": (a) => BigInt(a),
  "i64.extend_i32_u": (a) => BigInt(a >>> 0),
} satisfies ByOperator<(a: number, b: number) => number | bigint>;

export const I64_OPERATIONS = {
  "i64.eqz": (a) => (a === 0n ? 1 : 0),
  "i64.eq": (a, b) => (a === b ? 1 : 0),
  "i64.ne": (a, b) => (a !== b ? 1 : 0),
  "i64.lt_s": (a, b) => (a < b ? 1 : 0),
  "i64.lt_u": (a, b) => (unsigned(a) < unsigned(b) ? 1 : 0),
  "i64.gt_s": (a, b) => (a > b ? 1 : 0),
  "i64.gt_u": (a, b) => (unsigned(a) > unsigned(b) ? 1 : 0),
  "i64.le_s": (a, b) => (a <= b ? 1 : 0),
  "i64.le_u": (a, b) => (unsigned(a) <= unsigned(b) ? 1 : 0),
  "i64.ge_s": (a, b) => (a >= b ? 1 : 0),
  "i64.ge_u": (a, b) => (unsigned(a) >= unsigned(b) ? 1 : 0),
  "i64.clz": (a) => BigInt(upper(a) === 0 ? 32 + Math.clz32(lower(a)) : Math.clz32(upper(a))),
  "i64.ctz": (a) => BigInt(lower(a) === 0 ? 32 + trailingZeros(upper(a)) : trailingZeros(lower(a))),
  "i64.popcnt": (a) => BigInt(ones(lower(a)) + ones(upper(a))),
  "i64.add": (a, b) => wrap(a + b),
  "i64.sub": (a, b) => wrap(a - b),
  "i64.mul": (a, b) => wrap(a * b),
  "i64.div_s": (a, b) => (a === I64_MINIMUM && b === -1n ? overflow() : a / divisor(b)),
  "i64.div_u": (a, b) => wrap(unsigned(a) / divisor(unsigned(b))),
  "i64.rem_s": (a, b) => a % divisor(b),
  "i64.rem_u": (a, b) => wrap(unsigned(a) % divisor(unsigned(b))),
  "i64.and": (a, b) => a & b,
  "i64.or": (a, b) => a | b,
  "i64.xor": (a, b) => a ^ b,
  "i64.shl": (a, b) => wrap(a << (b & 63n)),
  "i64.shr_s": (a, b) => a >> (b & 63n),
  "i64.shr_u": (a, b) => wrap(unsigned(a) >> (b & 63n)),
  "i64.rotl": (a, b) => rotateLeft(a, b & 63n),
  "i64.rotr": (a, b) => rotateLeft(a, -b & 63n),
  "i64.extend8_s": (a) => BigInt.asIntN(8, a),
  "i64.extend16_s": (a) => BigInt.asIntN(16, a),
  "i64.extend32_s": (a) => BigInt.asIntN(32, a),
  "i32.wrap_i64": lower,
} satisfies ByOperator<(a: bigint, b: bigint) => number | bigint>;
