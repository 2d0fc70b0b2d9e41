// One function for each float instruction that does arithmetic, named as the instruction is. All take and give bits.
import { resultWords, Trap } from "../../machine/index.ts";

const WORD = 2 ** 32;
const CANONICAL_NAN_32 = 0x7fc00000;
const CANONICAL_NAN_64_HIGH = 0x7ff80000;

const scratch = new DataView(new ArrayBuffer(8));

/** Reads an operand, of one word or two. */
type From = (low: number, high: number) => number;
/** Gives a result's first word, and leaves the second if it has one. */
type To = (value: number) => number;

const fromF32: From = (bits) => {
  scratch.setInt32(0, bits, true);
  return scratch.getFloat32(0, true);
};

const fromF64: From = (low, high) => {
  scratch.setInt32(0, low, true);
  scratch.setInt32(4, high, true);
  return scratch.getFloat64(0, true);
};

const toF32: To = (value) => {
  scratch.setFloat32(0, value, true);
  return Number.isNaN(value) ? CANONICAL_NAN_32 : scratch.getInt32(0, true);
};

const toF64: To = (value) => {
  scratch.setFloat64(0, value, true);
  resultWords[1] = Number.isNaN(value) ? CANONICAL_NAN_64_HIGH : scratch.getInt32(4, true);
  return Number.isNaN(value) ? 0 : scratch.getInt32(0, true);
};

function nearest(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

// Rounding these to a double first, and then to a float, gives the same as rounding once.
const UNARY = { ceil: Math.ceil, floor: Math.floor, trunc: Math.trunc, nearest, sqrt: Math.sqrt };
const ARITHMETIC = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  min: Math.min,
  max: Math.max,
} satisfies Record<string, (a: number, b: number) => number>;
const COMPARISONS = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  gt: (a, b) => a > b,
  le: (a, b) => a <= b,
  ge: (a, b) => a >= b,
} satisfies Record<string, (a: number, b: number) => boolean>;

/** The integer types: the least value, the least that is too large, and the high word of the greatest. */
const INTEGERS = [
  { type: "i32", sign: "s", least: -(2 ** 31), beyond: 2 ** 31, greatestHigh: 0 },
  { type: "i32", sign: "u", least: 0, beyond: 2 ** 32, greatestHigh: 0 },
  { type: "i64", sign: "s", least: -(2 ** 63), beyond: 2 ** 63, greatestHigh: 2 ** 31 - 1 },
  { type: "i64", sign: "u", least: 0, beyond: 2 ** 64, greatestHigh: -1 },
] as const;
type Integer = (typeof INTEGERS)[number];

const toInteger: To = (whole) => {
  resultWords[1] = Math.floor(whole / WORD);
  return whole | 0;
};

function truncate(value: number, { least, beyond }: Integer): number {
  if (Number.isNaN(value)) throw new Trap("conversion");
  const whole = Math.trunc(value);
  if (whole < least || whole >= beyond) throw new Trap("overflow");
  return toInteger(whole);
}

function saturate(value: number, { type, least, beyond, greatestHigh }: Integer): number {
  if (!(value >= beyond)) return toInteger(Number.isNaN(value) ? 0 : Math.max(Math.trunc(value), least));
  resultWords[1] = greatestHigh;
  return type === "i32" ? (beyond - 1) | 0 : -1;
}

/** For a float, a 64-bit integer must not be rounded twice. So bits that a double would lose are kept as one that it will not. */
function fromInteger({ type, sign }: Integer, isForFloat: boolean): From {
  const extend = (word: number): number => (sign === "s" ? word : word >>> 0);
  if (type === "i32") return extend;
  return (low, high) => {
    const losesBits = isForFloat && Math.abs(extend(high)) >= 2 ** 20 && (low & 0xfff) !== 0;
    return extend(high) * WORD + ((losesBits ? (low & ~0xfff) | 0x800 : low) >>> 0);
  };
}

type Support = (a: number, b: number, c: number, d: number) => number;
type Float = "f32" | "f64";
type Name =
  | `${Float}_${keyof (typeof UNARY & typeof ARITHMETIC & typeof COMPARISONS)}`
  | `${Float}_convert_${Integer["type"]}_${Integer["sign"]}`
  | `${Integer["type"]}_${"trunc" | "trunc_sat"}_${Float}_${Integer["sign"]}`
  | ("f32_demote_f64" | "f64_promote_f32");

function floatSupport(): Record<Name, Support> {
  const support: Record<string, Support> = {
    f32_demote_f64: (low, high) => toF32(fromF64(low, high)),
    f64_promote_f32: (bits) => toF64(fromF32(bits, 0)),
  };
  for (const [name, apply] of Object.entries(ARITHMETIC)) {
    support[`f32_${name}`] = (a, b) => toF32(apply(fromF32(a, 0), fromF32(b, 0)));
    support[`f64_${name}`] = (a, b, c, d) => toF64(apply(fromF64(a, b), fromF64(c, d)));
  }
  for (const [name, holds] of Object.entries(COMPARISONS)) {
    support[`f32_${name}`] = (a, b) => +holds(fromF32(a, 0), fromF32(b, 0));
    support[`f64_${name}`] = (a, b, c, d) => +holds(fromF64(a, b), fromF64(c, d));
  }
  for (const [float, from, to] of [["f32", fromF32, toF32] as const, ["f64", fromF64, toF64] as const]) {
    for (const [name, apply] of Object.entries(UNARY)) support[`${float}_${name}`] = (a, b) => to(apply(from(a, b)));
    for (const integer of INTEGERS) {
      const convert = fromInteger(integer, float === "f32");
      support[`${float}_convert_${integer.type}_${integer.sign}`] = (a, b) => to(convert(a, b));
      support[`${integer.type}_trunc_${float}_${integer.sign}`] = (a, b) => truncate(from(a, b), integer);
      support[`${integer.type}_trunc_sat_${float}_${integer.sign}`] = (a, b) => saturate(from(a, b), integer);
    }
  }
  return support;
}

export const FLOAT_SUPPORT = floatSupport();
