import type { Instruction } from "./instruction.ts";

export type NumberType = "i32" | "i64" | "f32" | "f64";
export type ReferenceType = "funcref" | "externref";
export type ValueType = NumberType | ReferenceType;

export interface FunctionType {
  readonly parameters: readonly ValueType[];
  readonly results: readonly ValueType[];
}

/** In pages for a memory, and in elements for a table. */
export interface Size {
  readonly minimum: number;
  readonly maximum: number | undefined;
}

export interface TableType extends Size {
  readonly element: ReferenceType;
}

export interface GlobalType {
  readonly type: ValueType;
  readonly mutable: boolean;
}

export type ExternalKind = "function" | "table" | "memory" | "global";

/** `index` is the place that the import takes among the module's things of its kind. */
export interface Import {
  readonly module: string;
  readonly name: string;
  readonly kind: ExternalKind;
  readonly index: number;
}

export interface Export {
  readonly name: string;
  readonly kind: ExternalKind;
  readonly index: number;
}

export interface LocalRun {
  readonly count: number;
  readonly type: ValueType;
}

export interface FunctionBody {
  /** Declared locals only, without the parameters. */
  readonly locals: readonly LocalRun[];
  readonly localCount: number;
  /** Where the instructions lie in the module's bytes. */
  readonly start: number;
  readonly end: number;
  /** The most operands on the stack after a push, unless the innermost block has become unreachable. */
  maxStackHeight: number;
  /** Whether any instruction is a call. */
  makesCalls: boolean;
  hasTrailingInstructions: boolean;
}

export interface ModuleFunction {
  readonly type: FunctionType;
  /** Absent for an import. */
  body: FunctionBody | undefined;
}

/** A constant expression is a single instruction. */
export type Constant = Instruction;

export interface ModuleGlobal extends GlobalType {
  /** Absent for an import. */
  readonly initial: Constant | undefined;
}

export interface ElementSegment {
  readonly type: ReferenceType;
  readonly items: readonly Constant[];
  readonly mode: "active" | "passive" | "declarative";
  readonly table: number;
  readonly offset: Constant | undefined;
}

export interface DataSegment {
  /** Where the bytes lie in the module's. */
  readonly start: number;
  readonly end: number;
  /** Absent for a passive segment. */
  readonly offset: Constant | undefined;
}

/** `start` is at the id byte. */
export interface Section {
  readonly id: number;
  readonly start: number;
  readonly end: number;
}

export interface CustomSection extends Section {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** A validated module. Each index space lists its imports first. Equal function types are one object. */
export interface Module {
  readonly bytes: Uint8Array;
  readonly sections: Section[];
  readonly customSections: CustomSection[];
  readonly types: FunctionType[];
  readonly imports: Import[];
  readonly functions: ModuleFunction[];
  readonly tables: TableType[];
  readonly memories: Size[];
  readonly globals: ModuleGlobal[];
  readonly exports: Map<string, Export>;
  readonly elements: ElementSegment[];
  readonly data: DataSegment[];
  start: number | undefined;
  /** Whether any function holds `memory.grow`. */
  growsMemory: boolean;
}

export const PAGE_BYTES = 65_536;

export function isReferenceType(type: ValueType): type is ReferenceType {
  return type === "funcref" || type === "externref";
}

export function sameValueTypes(left: readonly ValueType[], right: readonly ValueType[]): boolean {
  if (left.length !== right.length) return false;
  for (let index = 0; index < left.length; index++) if (left[index] !== right[index]) return false;
  return true;
}

/** How many items its element segments have together. */
export function elementCount({ elements }: Module): number {
  return elements.reduce((sum, { items }) => sum + items.length, 0);
}

export function sameFunctionType(left: FunctionType, right: FunctionType): boolean {
  return sameValueTypes(left.parameters, right.parameters) && sameValueTypes(left.results, right.results);
}

/** Reads a type written as `"i32 i64 -> i32"`. Either side may be empty. */
export function functionType(text: string): FunctionType {
  const [parameters, results] = text.split("->").map((side) => (side.match(/\w+/g) ?? []).map(valueTypeNamed));
  return { parameters, results: results ?? [] };
}

export function describeFunctionType({ parameters, results }: FunctionType): string {
  return `(${parameters.join(", ")}) -> (${results.join(", ")})`;
}

function valueTypeNamed(name: string): ValueType {
  const type = (["i32", "i64", "f32", "f64", "funcref", "externref"] as const).find((known) => known === name);
  if (!type) throw new TypeError(`${name} is not a Wasm value type`);
  return type;
}
