import { isReferenceType, type OperatorName, type ValueType } from "../decode/index.ts";
import { highHalf, lowHalf, signedOf, wordCount, type Global, type Word } from "../machine/index.ts";

/** An i32 is a signed number and an i64 a signed BigInt. A float is the integer with its bits. A reference is itself. */
export type Value = unknown;

export type ByOperator<Entry> = Partial<Record<OperatorName, Entry>>;

export const ZERO: Readonly<Record<ValueType, Value>> = {
  i32: 0,
  i64: 0n,
  f32: 0,
  f64: 0n,
  funcref: null,
  externref: null,
};

/** The words of the values that lie in `values` from `start` on. */
export function toWords(types: readonly ValueType[], values: readonly Value[], start: number): Word[] {
  const words: Word[] = [];
  for (let index = 0; index < types.length; index++) {
    const value = values[start + index];
    if (wordCount(types[index]) === 2) words.push(lowHalf(value as bigint), highHalf(value as bigint));
    else words.push(value as Word);
  }
  return words;
}

export function toValues(types: readonly ValueType[], words: readonly Word[]): Value[] {
  let next = 0;
  return types.map((type) => {
    const word = words[next++];
    if (isReferenceType(type)) return word;
    return wordCount(type) === 2 ? signedOf(word as number, words[next++] as number) : (word as number) | 0;
  });
}

export function readGlobal(global: Global): Value {
  const { type } = global.type;
  if (isReferenceType(type)) return global.reference;
  return wordCount(type) === 2 ? signedOf(global.low, global.high) : global.low;
}

export function writeGlobal(global: Global, value: Value): void {
  const { type } = global.type;
  if (isReferenceType(type)) {
    global.reference = value as Word;
  } else if (wordCount(type) === 2) {
    global.low = lowHalf(value as bigint);
    global.high = highHalf(value as bigint);
  } else {
    global.low = value as number;
  }
}
