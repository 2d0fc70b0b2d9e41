import { toByteString } from "../../../common/bytes.ts";

/** Half-bytes as a string, with one character from 0 to 15 for each. */
export type Stem = string;

/** Counts from the high half of the first byte. */
export function nibbleAt(bytes: Uint8Array, position: number): number {
  return (bytes[position >>> 1] >> (position & 1 ? 0 : 4)) & 15;
}

export function stemOf(bytes: Uint8Array, from: number, to: number): Stem {
  const nibbles = new Uint8Array(to - from);
  for (let position = from; position < to; position++) nibbles[position - from] = nibbleAt(bytes, position);
  return toByteString(nibbles);
}

export function packedLength(nibbles: number): number {
  return Math.ceil(nibbles / 2);
}

/** Two nibbles to a byte, and a zero after an odd one. Gives the offset after them. */
export function packStem(stem: Stem, target: Uint8Array, offset: number): number {
  let index = 0;
  for (; index + 1 < stem.length; index += 2) {
    target[offset++] = (stem.charCodeAt(index) << 4) | stem.charCodeAt(index + 1);
  }
  if (index < stem.length) target[offset++] = stem.charCodeAt(index) << 4;
  return offset;
}

export function packedStem(stem: Stem): Uint8Array {
  const bytes = new Uint8Array(packedLength(stem.length));
  packStem(stem, bytes, 0);
  return bytes;
}

/** A mask is a set of nibbles, with one bit for each. */
export function countOf(mask: number): number {
  const pairs = mask - ((mask >> 1) & 0x5555);
  const fours = (pairs & 0x3333) + ((pairs >> 2) & 0x3333);
  const eights = (fours + (fours >> 4)) & 0x0f0f;
  return (eights + (eights >> 8)) & 31;
}

export function lowestOf(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}

export function nibblesOf(mask: number): number[] {
  const nibbles: number[] = [];
  for (let rest = mask; rest !== 0; rest &= rest - 1) nibbles.push(lowestOf(rest));
  return nibbles;
}
