// Numbers at which arithmetic tends to go wrong, as words.
import type { ValueType } from "../src/decode/index.ts";
import type { Random } from "./random.ts";

const EDGES = [0, 0, 1, -1, -1, 2, -2, 31, 32, 33, 63, 64, 0xff, 0xffff, 0x7fffffff, -0x80000000, -0x7fffffff, 1e9];
const FRACTIONS = [0, 0.5, 1, 1.5, 2.5, 0.49999999999999994, 1e-45, 5e-324, 3.4028235677973366e38, 1e308, Infinity];
const POWERS = [23, 24, 31, 32, 52, 53, 63, 64];
const NANS = { f32: [0x7fc00000, 0x7fa00000, 0x7f800001], f64: [0x7ff80000, 0x7ff40000, 0x7ff00001] };

const scratch = new DataView(new ArrayBuffer(8));

export function randomI32(random: Random): number {
  const shape = random.below(6);
  if (shape === 0) return random.pick(EDGES);
  if (shape === 1) return random.between(-4, 12);
  if (shape === 2) return ((1 << random.below(32)) + random.between(-1, 1)) | 0;
  return shape === 3 ? random.word() >> random.below(32) : random.word();
}

export function randomI64(random: Random): number[] {
  const [low, shape] = [randomI32(random), random.below(9)];
  if (shape < 2) return [low, 0];
  if (shape === 2) return [low, low >> 31];
  if (shape === 3) return [random.pick([0, -1]), low];
  if (shape === 4) return random.chance(0.5) ? [0, -0x80000000] : [-1, random.pick([-1, 0x7fffffff])];
  // Around 2^53, where a double stops being exact.
  if (shape === 5) return [low, (random.pick([1, -1]) << random.between(19, 22)) - random.below(2)];
  return [low, randomI32(random)];
}

function randomFloat(random: Random, type: "f32" | "f64", mayBeNaN: boolean): number[] {
  const sign = random.below(2) << 31;
  if (mayBeNaN && random.chance(0.1)) {
    const high = random.pick(NANS[type]) | sign;
    return type === "f32" ? [high] : [random.below(2), high];
  }
  const shape = random.below(4);
  const edge = shape === 0 ? random.pick(FRACTIONS) : 2 ** random.pick(POWERS) + random.between(-2, 2) / 2;
  const words = floatWords(type, Math.abs(shape < 2 ? edge : randomI32(random) / random.pick([1, 2, 3, 1000])));
  if (shape === 1 && words[0] !== 0) words[0] = (words[0] + random.between(-1, 1)) | 0;
  words[words.length - 1] |= sign;
  return words;
}

/** Gives no words for a reference. A NaN cannot pass through JavaScript with its bits, so it must be asked for. */
export function randomNumber(random: Random, type: ValueType, mayBeNaN = false): number[] {
  if (type === "i32") return [randomI32(random)];
  if (type === "i64") return randomI64(random);
  return type === "f32" || type === "f64" ? randomFloat(random, type, mayBeNaN) : [];
}

export function floatWords(type: "f32" | "f64", value: number): number[] {
  if (type === "f32") scratch.setFloat32(0, value, true);
  else scratch.setFloat64(0, value, true);
  return type === "f32" ? [scratch.getInt32(0, true)] : [scratch.getInt32(0, true), scratch.getInt32(4, true)];
}

export function floatOf(type: "f32" | "f64", low: number, high: number): number {
  scratch.setInt32(0, low, true);
  scratch.setInt32(4, high, true);
  return type === "f32" ? scratch.getFloat32(0, true) : scratch.getFloat64(0, true);
}
