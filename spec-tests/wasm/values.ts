import { isReferenceType } from "../../src/decode/index.ts";
import { highHalf, lowHalf, unsignedOf, wordCount, type Word } from "../../src/machine/index.ts";
import type { SpecValue } from "./commands.ts";

const CANONICAL_NANS = { 1: 0x7fc00000n, 2: 0x7ff8000000000000n };

/** The suite's external references are numbers, and here each is its text. */
export function wordsOf({ type, value }: SpecValue): Word[] {
  if (isReferenceType(type)) return [(value === "null" ? null : value) as Word];
  return [lowHalf(BigInt(value)), highHalf(BigInt(value))].slice(0, wordCount(type));
}

export function matches(expected: readonly SpecValue[], words: readonly Word[]): boolean {
  let next = 0;
  const agree = expected.every((value) => matchesOne(value, words.slice(next, (next += wordCount(value.type)))));
  return agree && next === words.length;
}

function matchesOne(expected: SpecValue, words: readonly Word[]): boolean {
  if (!expected.value.startsWith("nan:")) return wordsOf(expected).every((word, at) => Object.is(word, words[at]));
  const count = wordCount(expected.type);
  const magnitude = BigInt.asUintN(32 * count - 1, unsignedOf(words[0] as number, (words[1] ?? 0) as number));
  const canonical = CANONICAL_NANS[count];
  return (expected.value === "nan:canonical" ? magnitude : magnitude & canonical) === canonical;
}
