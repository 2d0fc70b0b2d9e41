import { concatBytes, equalBytes, toByteString } from "../../../common/bytes.ts";
import { trap } from "../../../machine/index.ts";
import { CODE } from "../codes.ts";
import type { WavesFrame } from "../frame.ts";
import { inEngine, type Body, type Imports } from "./define.ts";

/** A search compares about this many bytes in the time of a unit of work. */
const COMPARISONS_PER_WORK = 8;

const join: Body = (frame, left, leftLength, right, rightLength) => {
  const { memory } = frame;
  frame.touch(left, leftLength);
  frame.touch(right, rightLength);
  const length = leftLength + rightLength;
  const target = frame.allocate(length);
  // A contract may point into the part of the bump area that the result is about to take.
  if (left + leftLength > target || right + rightLength > target) {
    memory.write(target, concatBytes([memory.peek(left, leftLength), memory.peek(right, rightLength)]));
  } else {
    memory.write(target, memory.bytes, left, leftLength);
    memory.write(target + leftLength, memory.bytes, right, rightLength);
  }
  return frame.giveWords(target, length);
};

/** In bytes. It pays for the worst case. */
function search(frame: WavesFrame, method: "indexOf" | "lastIndexOf", words: number[]): number {
  const [haystack, needle] = [frame.bytes(words[0], words[1]), frame.bytes(words[2], words[3])];
  if (needle.length > haystack.length) return -1;
  frame.run.spend(Math.ceil(((haystack.length - needle.length + 1) * needle.length) / COMPARISONS_PER_WORK));
  return toByteString(haystack)[method](toByteString(needle));
}

function textSearch(method: "indexOf" | "lastIndexOf"): Body {
  return (frame, ...words) => {
    frame.text(words[0], words[1]);
    frame.text(words[2], words[3]);
    const index = search(frame, method, words);
    return frame.giveWords(index, index >> 31);
  };
}

/** Pointer arithmetic only. `part` gives the offset and length of the view. */
function view(part: (length: number, count: number) => [offset: number, length: number]): Body {
  return (frame, address, length, count, countHigh) => {
    if (countHigh !== 0 || count >>> 0 > length >>> 0) return CODE.conversion;
    const [offset, kept] = part(length, count);
    return frame.giveWords(address + offset, kept);
  };
}

const VIEW = "bytes i64 -> code bytes";

export const SLICES: Imports = {
  binary_equals: inEngine("bytes bytes -> code i32", (frame, left, leftLength, right, rightLength) =>
    frame.giveWords(Number(equalBytes(frame.bytes(left, leftLength), frame.bytes(right, rightLength)))),
  ),
  string_equals: inEngine("bytes bytes -> code i32", (frame, left, leftLength, right, rightLength) =>
    frame.giveWords(Number(frame.text(left, leftLength) === frame.text(right, rightLength))),
  ),
  join: inEngine("bytes bytes -> code bytes", join),
  contains: inEngine("bytes bytes -> code i32", (frame, ...words) => {
    if (words[3] === 0) trap("contains got nothing to look for");
    return frame.giveWords(Number(search(frame, "indexOf", words) >= 0));
  }),
  index_of: inEngine("bytes bytes -> code i64", textSearch("indexOf")),
  last_index_of: inEngine("bytes bytes -> code i64", textSearch("lastIndexOf")),
  take: inEngine(
    VIEW,
    view((_length, count) => [0, count]),
  ),
  take_right: inEngine(
    VIEW,
    view((length, count) => [length - count, count]),
  ),
  drop: inEngine(
    VIEW,
    view((length, count) => [count, length - count]),
  ),
  drop_right: inEngine(
    VIEW,
    view((length, count) => [0, length - count]),
  ),
};
