import { operatorNamed, type FunctionType, type OperatorName, type ValueType } from "../../src/decode/index.ts";

/** Bytes, nested as deeply as is handy. Modules are written as bytes because Wasm text cannot hold trailing instructions. */
export type Code = number | readonly Code[];

export interface FunctionParts {
  readonly type: FunctionType;
  readonly locals: readonly ValueType[];
  readonly code: Code;
}

/** Function `n` has type `n`, and stands at place `n` of the table. */
export interface ModuleParts {
  readonly imports: readonly { name: string; type: FunctionType }[];
  readonly functions: readonly FunctionParts[];
  /** Mutable ones, each with the instruction that gives its first value. */
  readonly globals: readonly { type: ValueType; initial: Code }[];
  readonly exports: Readonly<Record<string, number>>;
  readonly data: readonly number[];
}

export function op(name: string, ...immediates: number[]): Code {
  return [operatorNamed(name as OperatorName).code, immediates.map(unsigned)];
}

export function constant(type: ValueType, value: number | bigint): Code {
  return [op(`${type}.const`), signed(BigInt.asIntN(type === "i32" ? 32 : 64, BigInt(value)))];
}

export function typeCode(type: ValueType | undefined): number {
  return type === undefined ? 0x40 : type === "i32" ? 0x7f : 0x7e;
}

export function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === "number") bytes.push(code);
  else for (const part of code) flatten(part, bytes);
  return bytes;
}

export function writeModule({ imports, functions, globals, exports, data }: ModuleParts): Uint8Array {
  const all = [...imports, ...functions];
  const atZero = [0, constant("i32", 0), op("end")];
  const sections: [number, Code[]][] = [
    [1, all.map(({ type }) => [0x60, list(type.parameters.map(typeCode)), list(type.results.map(typeCode))])],
    [2, imports.map(({ name }, index) => [text("concordium"), text(name), 0, unsigned(index)])],
    [3, functions.map((_, index) => unsigned(imports.length + index))],
    [4, [[0x70, 0, unsigned(all.length + 1)]]],
    [5, [[1, 1, 3]]],
    [6, globals.map(({ type, initial }) => [typeCode(type), 1, initial, op("end")])],
    [7, Object.entries(exports).map(([name, index]) => [text(name), 0, unsigned(index)])],
    [9, [[atZero, list(all.map((_, index) => unsigned(index)))]]],
    [10, functions.map(({ locals, code }) => sized([list(locals.map((type) => [1, typeCode(type)])), code]))],
    [11, [[atZero, list(data)]]],
  ];
  const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  return Uint8Array.from(flatten([header, sections.map(([id, items]) => [id, sized(list(items))])]));
}

export function text(ascii: string): Code {
  return list([...ascii].map((character) => character.charCodeAt(0)));
}

export function sized(code: Code): Code {
  return list(flatten(code));
}

export function littleEndian(value: number | bigint, width: number): number[] {
  return Array.from({ length: width }, (_, place) => Number((BigInt(value) >> BigInt(8 * place)) & 0xffn));
}

function list(items: readonly Code[]): Code {
  return [unsigned(items.length), items];
}

function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

function signed(value: bigint): Code {
  const low = Number(value & 0x7fn);
  return value >= -64n && value < 64n ? low : [low | 0x80, signed(value >> 7n)];
}
