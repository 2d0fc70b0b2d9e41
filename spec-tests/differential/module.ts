import type { FunctionType, ValueType } from "../../src/decode/index.ts";
import { constant, moduleOf, op, section, sized, text, TYPE_CODES, unsigned, vector, type Code } from "../encoder.ts";

export interface FunctionParts {
  readonly type: FunctionType;
  readonly locals: readonly ValueType[];
  readonly code: Code;
}

/** Function `n` has type `n`, and stands at place `n` of the table. */
export interface ModuleParts {
  /** The default is `concordium`. */
  readonly importModule?: string;
  readonly imports: readonly { name: string; type: FunctionType }[];
  readonly functions: readonly FunctionParts[];
  /** Mutable ones, each with the instruction that gives its first value. */
  readonly globals: readonly { type: ValueType; initial: Code }[];
  readonly exports: Readonly<Record<string, number>>;
  readonly data: readonly number[];
}

const typeCode = (type: ValueType): number => TYPE_CODES[type];

export function writeModule(parts: ModuleParts): Uint8Array {
  const { importModule = "concordium", imports, functions, globals, exports, data } = parts;
  const all = [...imports, ...functions];
  const atZero = [0, constant("i32", 0), op("end")];
  const sections: [number, Code[]][] = [
    [1, all.map(({ type }) => [0x60, vector(type.parameters.map(typeCode)), vector(type.results.map(typeCode))])],
    [2, imports.map(({ name }, index) => [text(importModule), text(name), 0, unsigned(index)])],
    [3, functions.map((_, index) => unsigned(imports.length + index))],
    [4, [[TYPE_CODES.funcref, 0, unsigned(all.length + 1)]]],
    [5, [[1, 1, 3]]],
    [6, globals.map(({ type, initial }) => [typeCode(type), 1, initial, op("end")])],
    [7, Object.entries(exports).map(([name, index]) => [text(name), 0, unsigned(index)])],
    [9, [[atZero, vector(all.map((_, index) => unsigned(index)))]]],
    [10, functions.map(({ locals, code }) => sized([vector(locals.map((type) => [1, typeCode(type)])), code]))],
    [11, [[atZero, vector(data)]]],
  ];
  return moduleOf(sections.map(([id, items]) => section(id, vector(items))));
}
