// Calls of a module that has no `invoke`, straight to one of its exports.
import { concatBytes } from "../../../common/bytes.ts";
import { quote, suggest } from "../../../common/text.ts";
import type { FunctionType, Module, ValueType } from "../../../decode/index.ts";
import { wordCount } from "../../../machine/index.ts";
import { littleEndian, viewOf } from "../abi/binary.ts";
import { exportedType } from "../rules.ts";
import type { DirectArgument, Input } from "../transactions.ts";
import type { Heap } from "./heap.ts";

export function exportedFunctions(module: Module): string[] {
  return [...module.exports.values()].filter(({ kind }) => kind === "function").map(({ name }) => name);
}

/** Why the export cannot be called so, if it cannot. */
export function directCallProblem(module: Module, { entry, arguments: given = [] }: Input): string | undefined {
  const parameters = exportedType(module, entry)?.parameters;
  if (!parameters) return `the module exports no function ${quote(entry)}.${suggest(entry, exportedFunctions(module))}`;
  if (parameters.length !== given.length) {
    return `${quote(entry)} takes ${parameters.length} argument(s), and was given ${given.length}`;
  }
  const wrong = parameters.findIndex((type, index) => !fits(given[index], type));
  return wrong < 0 ? undefined : `argument ${wrong + 1} of ${quote(entry)} does not fit its type, ${parameters[wrong]}`;
}

export function placeArguments(heap: Heap, given: readonly DirectArgument[], { parameters }: FunctionType): number[] {
  return given.flatMap((argument, index) => {
    const bits = new Uint8Array(8);
    if (argument.kind === "integer" && argument.bytes[argument.bytes.length - 1] >= 0x80) bits.fill(0xff);
    bits.set(fieldOf(heap, argument));
    const view = viewOf(bits);
    return [view.getInt32(0, true), view.getInt32(4, true)].slice(0, wordCount(parameters[index]));
  });
}

export function directResult(words: readonly number[]): Uint8Array {
  return concatBytes(words.map((word) => littleEndian(BigInt(word), 4)));
}

function fits({ kind }: DirectArgument, type: ValueType): boolean {
  return kind === "f32" || kind === "f64" ? kind === type : type === "i32" || type === "i64";
}

/** A number's own bytes, or else a pointer to a new block. */
function fieldOf(heap: Heap, argument: DirectArgument): Uint8Array {
  const pointer = (address: number) => littleEndian(BigInt(address), 4);
  if (argument.kind === "block") return pointer(heap.place(argument.bytes, argument.width));
  if (argument.kind !== "struct") return argument.bytes;
  return pointer(heap.place(concatBytes(argument.fields.map((field) => fieldOf(heap, field)))));
}
