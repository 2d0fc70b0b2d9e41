/** The bytes of a length prefix. */
export type LengthSize = 1 | 2 | 4 | 8;

/** What every type that is one whole number has. `form` is how JSON output writes it. */
export interface IntegerRange {
  readonly name: string;
  readonly min: bigint;
  readonly max: bigint;
  readonly form: "number" | "string";
}

export type IntegerType = IntegerRange & { readonly kind: "integer"; readonly size: number };
export type Leb128Type = IntegerRange & { readonly kind: "leb128"; readonly maxSize: number };

export interface Variant {
  readonly name: string;
  readonly tag: number;
  readonly fields: SchemaType;
}

export interface EnumType {
  readonly kind: "enum";
  readonly tagSize: 1 | 2;
  readonly byTag: ReadonlyMap<number, Variant>;
  readonly byName: ReadonlyMap<string, Variant>;
}

export interface StructType {
  readonly kind: "struct";
  readonly fields: readonly { readonly name: string; readonly type: SchemaType }[];
  readonly names: ReadonlySet<string>;
}

export interface ListType {
  readonly kind: "list";
  readonly name: "List" | "Set" | "Map";
  readonly lengthSize: LengthSize;
  readonly item: SchemaType;
}

/**
 * A type of a schema. Those that differ only in name share a kind: a Pair and unnamed fields are a tuple, a Map is a
 * list of tuples, and `noFields` is the body of a struct or variant that has none.
 */
export type SchemaType =
  | IntegerType
  | Leb128Type
  | EnumType
  | StructType
  | ListType
  | { readonly kind: "unit" | "noFields" | "bool" | "account" | "contract" | "timestamp" | "duration" }
  | { readonly kind: "string" | "byteList" | "contractName" | "receiveName"; readonly lengthSize: LengthSize }
  | { readonly kind: "byteArray"; readonly length: number }
  | { readonly kind: "array"; readonly length: number; readonly item: SchemaType }
  | { readonly kind: "tuple"; readonly items: readonly SchemaType[] };

export interface FunctionSchema {
  readonly parameter?: SchemaType;
  readonly returnValue?: SchemaType;
  readonly error?: SchemaType;
}

export interface ContractSchema {
  readonly init?: FunctionSchema;
  /** By name without the contract's. The fallback entrypoint has the empty name. */
  readonly entrypoints: ReadonlyMap<string, FunctionSchema>;
  /** Schema version 3 only. */
  readonly event?: SchemaType;
  /** Schema version 0 only. */
  readonly state?: SchemaType;
}

export type SchemaVersion = 0 | 1 | 2 | 3;

export interface ModuleSchema {
  readonly version: SchemaVersion;
  /** By name without `init_`. */
  readonly contracts: ReadonlyMap<string, ContractSchema>;
}

export function integerRange(name: string, bits: number, signed: boolean, form: IntegerRange["form"]): IntegerRange {
  const count = 1n << BigInt(bits);
  return signed ? { name, min: -(count / 2n), max: count / 2n - 1n, form } : { name, min: 0n, max: count - 1n, form };
}

export function integerType(name: string, size: number, form: IntegerRange["form"] = "number"): IntegerType {
  return { kind: "integer", size, ...integerRange(name, 8 * size, name.startsWith("I"), form) };
}

export const U64 = integerType("U64", 8);

/** The most that a length prefix can count. */
export function maxLength(lengthSize: LengthSize): number {
  return Math.min(2 ** (8 * lengthSize) - 1, Number.MAX_SAFE_INTEGER);
}
