// A short cut for validation, which runs over all of a module before V8 has optimised anything.
import type { LocalTypes } from "./locals.ts";
import { OPERATORS } from "./operators.ts";
import type { Reader } from "./reader.ts";
import type { TypeStack } from "./type-stack.ts";
import type { ValueType } from "./types.ts";

/** What the short cut needs to know of an operator that has a signature and needs no feature. */
interface Plain {
  /** The types of its last operand, of the one before, and of its result. */
  readonly last: ValueType | undefined;
  readonly first: ValueType | undefined;
  readonly result: ValueType | undefined;
  /** For a load or store, the exponent of its natural alignment, and otherwise -1. */
  readonly alignment: number;
  /** A number of up to this many bytes is its immediate, and cannot be too large. */
  readonly numberBytes: number;
}

const NUMBER_BYTES: Partial<Record<string, number>> = { none: 0, access: 4, i32: 4, i64: 9 };
const PLAIN = new Array<Plain | undefined>(256).fill(undefined);
for (const { code, signature, features, immediates, accessBytes } of OPERATORS) {
  const numberBytes = NUMBER_BYTES[immediates];
  if (!signature || features.length > 0 || numberBytes === undefined) continue;
  const { parameters, results } = signature;
  const alignment = 31 - Math.clz32(accessBytes);
  PLAIN[code] = { last: parameters.at(-1), first: parameters.at(-2), result: results[0], alignment, numberBytes };
}

/**
 * Steps over integer arithmetic, loads, stores and locals for as long as they are plainly valid, with no object and no
 * call for each. It stops before anything else, and leaves that to the full check, which alone reports problems.
 */
export function checkPlainRun(reader: Reader, stack: TypeStack, locals: LocalTypes, hasMemory: boolean): void {
  const { bytes, end } = reader;
  const { operands, top } = stack;
  if (!top || top.unreachable) return;
  const floor = top.height;
  const localTypes = locals.first;
  let { position } = reader;
  let { height, maxHeight } = stack;
  while (position < end) {
    const code = bytes[position];
    const plain = PLAIN[code];
    let next = position + 1;
    if (plain !== undefined) {
      const { last, first, result, alignment, numberBytes } = plain;
      if (alignment >= 0 && (!hasMemory || bytes[next++] > alignment)) break;
      if (numberBytes > 0) {
        const limit = next + numberBytes;
        while (bytes[next++] >= 0x80 && next <= limit);
        if (next > limit || next > end) break;
      }
      if (last !== undefined) {
        const below = height - (first === undefined ? 1 : 2);
        if (below < floor || operands[height - 1] !== last || (first !== undefined && operands[below] !== first)) break;
        height = below;
      }
      if (result !== undefined) operands[height++] = result;
    } else {
      if (code < 0x20 || code > 0x22 || next >= end || bytes[next] >= localTypes.length) break;
      const type = localTypes[bytes[next++]];
      if (code === 0x20) operands[height++] = type;
      else if (height === floor || operands[height - 1] !== type) break;
      else if (code === 0x21) height--;
    }
    if (height > maxHeight) maxHeight = height;
    position = next;
  }
  reader.position = position;
  stack.height = height;
  stack.maxHeight = maxHeight;
}
