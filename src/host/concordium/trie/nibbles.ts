/** Counts from the high half of the first byte. */
export function nibbleAt(bytes: Uint8Array, position: number): number {
  return (bytes[position >>> 1] >> (position & 1 ? 0 : 4)) & 15;
}

export function packedLength(nibbles: number): number {
  return Math.ceil(nibbles / 2);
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
