import { Trap } from "../machine/index.ts";
import type { ByOperator } from "./values.ts";

/** A float type, whose values are held as the integers with their bits. */
interface Format<Bits> {
  read(bits: Bits): number;
  /** Rounds to the format. Every NaN becomes the positive canonical one. */
  write(value: number): Bits;
  isNegative(bits: Bits): boolean;
  negate(bits: Bits): Bits;
  fromInteger(value: bigint): Bits;
}

type Operation = (a: never, b: never) => unknown;

const scratch = new DataView(new ArrayBuffer(8));

const F32: Format<number> = {
  read(bits) {
    scratch.setInt32(0, bits);
    return scratch.getFloat32(0);
  },
  write(value) {
    scratch.setFloat32(0, value);
    return Number.isNaN(value) ? 0x7fc00000 : scratch.getInt32(0);
  },
  isNegative: (bits) => bits < 0,
  negate: (bits) => bits ^ (1 << 31),
  fromInteger(value) {
    // Going through a double would round twice, so the bits that a double lacks are folded into one that it has.
    const isExact = (value > -(2n ** 53n) && value < 2n ** 53n) || (value & 0x7ffn) === 0n;
    return F32.write(Number(isExact ? value : (value & ~0x7ffn) | 0x800n));
  },
};

const F64: Format<bigint> = {
  read(bits) {
    scratch.setBigInt64(0, bits);
    return scratch.getFloat64(0);
  },
  write(value) {
    scratch.setFloat64(0, value);
    return Number.isNaN(value) ? 0x7ff8000000000000n : scratch.getBigInt64(0);
  },
  isNegative: (bits) => bits < 0n,
  negate: (bits) => bits ^ -(2n ** 63n),
  fromInteger: (value) => F64.write(Number(value)),
};

/** `Math.round` takes a tie upwards, and Wasm takes it to the even neighbour. */
function nearest(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** A double has more than twice the digits of an f32, so rounding the double's result gives the f32's. */
function arithmetic<Type extends string, Bits>(type: Type, format: Format<Bits>) {
  const { read, write, isNegative, negate, fromInteger } = format;
  const operations = {
    eq: (a, b) => (read(a) === read(b) ? 1 : 0),
    ne: (a, b) => (read(a) !== read(b) ? 1 : 0),
    lt: (a, b) => (read(a) < read(b) ? 1 : 0),
    gt: (a, b) => (read(a) > read(b) ? 1 : 0),
    le: (a, b) => (read(a) <= read(b) ? 1 : 0),
    ge: (a, b) => (read(a) >= read(b) ? 1 : 0),
    abs: (a) => (isNegative(a) ? negate(a) : a),
    neg: negate,
    copysign: (a, b) => (isNegative(a) === isNegative(b) ? a : negate(a)),
    ceil: (a) => write(Math.ceil(read(a))),
    floor: (a) => write(Math.floor(read(a))),
    trunc: (a) => write(Math.trunc(read(a))),
    nearest: (a) => write(nearest(read(a))),
    sqrt: (a) => write(Math.sqrt(read(a))),
    add: (a, b) => write(read(a) + read(b)),
    sub: (a, b) => write(read(a) - read(b)),
    mul: (a, b) => write(read(a) * read(b)),
    div: (a, b) => write(read(a) / read(b)),
    min: (a, b) => write(Math.min(read(a), read(b))),
    max: (a, b) => write(Math.max(read(a), read(b))),
    convert_i32_s: (a) => write(a as number),
    convert_i32_u: (a) => write((a as number) >>> 0),
    convert_i64_s: (a) => fromInteger(a as bigint),
    convert_i64_u: (a) => fromInteger(BigInt.asUintN(64, a as bigint)),
  } satisfies Record<string, (a: Bits, b: Bits) => unknown>;
  const named = Object.entries(operations).map(([name, operation]) => [`${type}.${name}`, operation]);
  return Object.fromEntries(named) as Record<`${Type}.${keyof typeof operations}`, Operation>;
}

const INTEGER_RANGES = [
  { width: 32, sign: "s", least: -(2n ** 31n), most: 2n ** 31n - 1n },
  { width: 32, sign: "u", least: 0n, most: 2n ** 32n - 1n },
  { width: 64, sign: "s", least: -(2n ** 63n), most: 2n ** 63n - 1n },
  { width: 64, sign: "u", least: 0n, most: 2n ** 64n - 1n },
];

function truncations<Type extends string, Bits>(type: Type, { read }: Format<Bits>) {
  const operations: Record<string, (a: Bits) => unknown> = {};
  for (const { width, sign, least, most } of INTEGER_RANGES) {
    const held = (value: bigint): unknown =>
      width === 32 ? Number(BigInt.asIntN(32, value)) : BigInt.asIntN(64, value);
    operations[`i${width}.trunc_${type}_${sign}`] = (bits) => {
      const value = Math.trunc(read(bits));
      if (Number.isNaN(value)) throw new Trap("conversion");
      if (value < least || value > most) throw new Trap("overflow");
      return held(BigInt(value));
    };
    operations[`i${width}.trunc_sat_${type}_${sign}`] = (bits) => {
      const value = Math.trunc(read(bits));
      if (Number.isNaN(value)) return held(0n);
      return held(value < least ? least : value > most ? most : BigInt(value));
    };
  }
  return operations as Record<`i${32 | 64}.${"trunc" | "trunc_sat"}_${Type}_${"s" | "u"}`, Operation>;
}

const sameBits = (bits: unknown): unknown => bits;

export const FLOAT_OPERATIONS = {
  ...arithmetic("f32", F32),
  ...arithmetic("f64", F64),
  ...truncations("f32", F32),
  ...truncations("f64", F64),
  "f32.demote_f64": (a: bigint) => F32.write(F64.read(a)),
  "f64.promote_f32": (a: number) => F64.write(F32.read(a)),
  "i32.reinterpret_f32": sameBits,
  "i64.reinterpret_f64": sameBits,
  "f32.reinterpret_i32": sameBits,
  "f64.reinterpret_i64": sameBits,
} satisfies ByOperator<Operation>;
