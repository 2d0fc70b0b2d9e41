import { isReferenceType, type ValueType } from "../decode/index.ts";

/**
 * Values cross between host and contract as words, which keeps BigInt off that path. An i32 or f32 is one signed
 * 32-bit number holding its bits; an i64 or f64 is two, low half first; a reference is itself, or null.
 */
export type Word = number | Reference | null;
/** A `Callable`, or what an `externref` holds. That may be any value of the embedder's, but it takes a cast. */
type Reference = { readonly isReference: true };
/** What a function returns: its first word, or nothing if it has no results. */
export type FirstWord = Word | void;

/** A function returns its first word. Word `n` of the rest is left at index `n` here, or in `resultReferences`. */
export const resultWords = new Int32Array(2048);
export const resultReferences: Word[] = [];

export function wordCount(type: ValueType): 1 | 2 {
  return type === "i64" || type === "f64" ? 2 : 1;
}

/** For each word of the values, whether it is a reference. */
export function wordLayout(types: readonly ValueType[]): boolean[] {
  return types.flatMap((type) => (wordCount(type) === 2 ? [false, false] : [isReferenceType(type)]));
}

/** Gathers all the words of a function that has just returned `first`. */
export function takeResults(types: readonly ValueType[], first: FirstWord): Word[] {
  const words: Word[] = [];
  for (const type of types) {
    const index = words.length;
    if (isReferenceType(type)) words.push(index === 0 ? (first as Word) : resultReferences[index]);
    else words.push(index === 0 ? (first as number) | 0 : resultWords[index]);
    if (wordCount(type) === 2) words.push(resultWords[index + 1]);
  }
  return words;
}

/** The reverse of `takeResults`: gives the word to return, and leaves the others. */
export function giveResults(types: readonly ValueType[], words: readonly Word[]): Word {
  let index = 0;
  for (const type of types) {
    if (isReferenceType(type)) resultReferences[index] = words[index++];
    else for (let left = wordCount(type); left > 0; left--) resultWords[index] = words[index++] as number;
  }
  return words[0];
}

/** For a host function whose result is an i64. */
export function returnHalves(low: number, high: number): number {
  resultWords[1] = high;
  return low;
}

export function returnI64(value: bigint): number {
  return returnHalves(lowHalf(value), highHalf(value));
}

export function lowHalf(value: bigint): number {
  return Number(BigInt.asIntN(32, value));
}

export function highHalf(value: bigint): number {
  return Number(BigInt.asIntN(32, value >> 32n));
}

export function signedOf(low: number, high: number): bigint {
  return (BigInt(high | 0) << 32n) | BigInt(low >>> 0);
}

export function unsignedOf(low: number, high: number): bigint {
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}
