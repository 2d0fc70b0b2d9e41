import { quote, suggest } from "../../common/text.ts";
import { describeFunctionType, type FunctionType, type Module } from "../../decode/index.ts";
import { CODE, VmFailure } from "./codes.ts";
import type { WavesFrame } from "./frame.ts";
import { HEADER_BYTES, readWord, TAG, walkList } from "./values.ts";

export function exportedFunctions({ exports }: Module): string[] {
  return [...exports.values()].filter(({ kind }) => kind === "function").map(({ name }) => name);
}

/** @throws VmFailure */
export function entryIndex(module: Module, { call }: WavesFrame): number {
  const found = module.exports.get(call.entry);
  if (found?.kind === "function") return found.index;
  const advice = call.caller ? "" : suggest(call.entry, exportedFunctions(module));
  throw new VmFailure(CODE.noFunction, `the contract has no function ${quote(call.entry)}.${advice}`);
}

/**
 * Turns a parameter list into the words of a call, by position, and copies its bytes to the bump area.
 * @throws VmFailure, or a Trap if the bytes do not fit.
 */
export function bindArguments(frame: WavesFrame, type: FunctionType): number[] {
  const { entry } = frame.call;
  const halves = readArguments(frame);
  if (halves.length !== 2 * type.parameters.length) {
    const counts = `${halves.length / 2} Wasm arguments (a binary or a string is two)`;
    throw new VmFailure(
      CODE.argumentCount,
      `${quote(entry)} has the type ${describeFunctionType(type)}, and got ${counts}`,
    );
  }
  const words: number[] = [];
  for (let index = 0; index < type.parameters.length; index++) {
    const low = halves[2 * index];
    const high = halves[2 * index + 1];
    words.push(low);
    if (type.parameters[index] === "i64") words.push(high);
    else if (high !== low >> 31) {
      throw new VmFailure(CODE.argumentValue, `Wasm argument ${index + 1} of ${quote(entry)} does not fit an i32`);
    }
  }
  return words;
}

/** Each Wasm argument as the halves of an i64. */
function readArguments(frame: WavesFrame): number[] {
  const list = frame.call.parameter;
  const halves: number[] = [];
  const isWellFormed = walkList(list, (_keyAt, at, end) => {
    const length = end - at - HEADER_BYTES;
    if (list[at] === TAG.integer) halves.push(readWord(list, at + 5), readWord(list, at + 1));
    else if (list[at] === TAG.boolean) halves.push(list[at + 1], 0);
    else halves.push(frame.place(list, at + HEADER_BYTES, length), 0, length, 0);
  });
  if (!isWellFormed) throw new VmFailure(CODE.deserialisation, "the parameter list is malformed or cut short");
  return halves;
}
