import type { Feature } from "./dialect.ts";
import { functionType, type FunctionType } from "./types.ts";

/** What follows an opcode. `memory` is a reserved zero byte, and `access` an alignment and an offset. */
export type Immediates =
  | "none"
  | "index"
  | "access"
  | "i32"
  | "i64"
  | "f32"
  | "f64"
  | "block"
  | "labels"
  | "index table"
  | "table"
  | "table table"
  | "memory"
  | "memory memory"
  | "index memory"
  | "value types"
  | "reference type";

export interface Operator {
  /** As in Wasm text. The `select` that states its type is `select.typed`. */
  readonly name: OperatorName;
  /** The opcode byte, or 0x100 plus the number after the prefix 0xfc. */
  readonly code: number;
  readonly immediates: Immediates;
  /** The types that it pops and pushes, where those depend on nothing else. */
  readonly signature: FunctionType | undefined;
  /** How many values it pops and pushes, besides those that its block, label or callee takes and gives. */
  readonly pops: number;
  readonly pushes: number;
  /** For a load or store, how many bytes it touches; otherwise 0. */
  readonly accessBytes: number;
  /** What a dialect must have to admit it. */
  readonly features: readonly Feature[];
}

/** A run of operators with consecutive codes: first code, names, signature or only its counts, immediates, feature. */
type Row = readonly [number, string, string | readonly [pops: number, pushes: number], Immediates?, Feature?];

type Words<Text> = Text extends `${infer First} ${infer Rest}` ? First | Words<Rest> : Text;
type Family<Type extends string, Names extends string> = Names extends `${infer First} ${infer Rest}`
  ? `${Type}.${First} ${Family<Type, Rest>}`
  : `${Type}.${Names}`;

export type OperatorName = Words<(typeof ROWS)[number][1]> | "charge" | "trap";

type Glob<Pattern> = Pattern extends `${infer Head}*${infer Tail}` ? `${Head}${string}${Glob<Tail>}` : Pattern & string;
/** The operators that a list of patterns such as `"nop *.load*"` names. A `*` stands for any text. */
export type OperatorsLike<Patterns> = Extract<OperatorName, Glob<Words<Patterns>>>;

const family = <Type extends string, Names extends string>(type: Type, names: Names): Family<Type, Names> =>
  names.replace(/\w+/g, `${type}.$&`) as Family<Type, Names>;
const INTEGER_COMPARISONS = "eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u";
const INTEGER_BINARY = "add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u rotl rotr";
const FLOAT_COMPARISONS = "eq ne lt gt le ge";
const FLOAT_UNARY = "abs neg ceil floor trunc nearest sqrt";
const FLOAT_BINARY = "add sub mul div min max copysign";
const SATURATING = "trunc_sat_f32_s trunc_sat_f32_u trunc_sat_f64_s trunc_sat_f64_u";

/** In a signature, T is the type that a name starts with, and S the one that it converts from. */
const ROWS = [
  [0x00, "unreachable", [0, 0]],
  [0x01, "nop", "->"],
  [0x02, "block loop", [0, 0], "block"],
  [0x04, "if", [1, 0], "block"],
  [0x05, "else", [0, 0]],
  [0x0b, "end", [0, 0]],
  [0x0c, "br", [0, 0], "index"],
  [0x0d, "br_if", [1, 0], "index"],
  [0x0e, "br_table", [1, 0], "labels"],
  [0x0f, "return", [0, 0]],
  [0x10, "call", [0, 0], "index"],
  [0x11, "call_indirect", [1, 0], "index table"],
  [0x1a, "drop", [1, 0]],
  [0x1b, "select", [3, 1]],
  [0x1c, "select.typed", [3, 1], "value types", "referenceTypes"],
  [0x20, "local.get", [0, 1], "index"],
  [0x21, "local.set", [1, 0], "index"],
  [0x22, "local.tee", [1, 1], "index"],
  [0x23, "global.get", [0, 1], "index"],
  [0x24, "global.set", [1, 0], "index"],
  [0x25, "table.get", [1, 1], "table", "referenceTypes"],
  [0x26, "table.set", [2, 0], "table", "referenceTypes"],
  [0x28, "i32.load i64.load f32.load f64.load", "i32 -> T", "access"],
  [0x2c, family("i32", "load8_s load8_u load16_s load16_u"), "i32 -> T", "access"],
  [0x30, family("i64", "load8_s load8_u load16_s load16_u load32_s load32_u"), "i32 -> T", "access"],
  [0x36, "i32.store i64.store f32.store f64.store", "i32 T ->", "access"],
  [0x3a, "i32.store8 i32.store16 i64.store8 i64.store16 i64.store32", "i32 T ->", "access"],
  [0x3f, "memory.size", "-> i32", "memory"],
  [0x40, "memory.grow", "i32 -> i32", "memory"],
  [0x41, "i32.const", "-> i32", "i32"],
  [0x42, "i64.const", "-> i64", "i64"],
  [0x43, "f32.const", "-> f32", "f32"],
  [0x44, "f64.const", "-> f64", "f64"],
  [0x45, "i32.eqz", "i32 -> i32"],
  [0x46, family("i32", INTEGER_COMPARISONS), "i32 i32 -> i32"],
  [0x50, "i64.eqz", "i64 -> i32"],
  [0x51, family("i64", INTEGER_COMPARISONS), "i64 i64 -> i32"],
  [0x5b, family("f32", FLOAT_COMPARISONS), "f32 f32 -> i32"],
  [0x61, family("f64", FLOAT_COMPARISONS), "f64 f64 -> i32"],
  [0x67, "i32.clz i32.ctz i32.popcnt", "i32 -> i32"],
  [0x6a, family("i32", INTEGER_BINARY), "i32 i32 -> i32"],
  [0x79, "i64.clz i64.ctz i64.popcnt", "i64 -> i64"],
  [0x7c, family("i64", INTEGER_BINARY), "i64 i64 -> i64"],
  [0x8b, family("f32", FLOAT_UNARY), "f32 -> f32"],
  [0x92, family("f32", FLOAT_BINARY), "f32 f32 -> f32"],
  [0x99, family("f64", FLOAT_UNARY), "f64 -> f64"],
  [0xa0, family("f64", FLOAT_BINARY), "f64 f64 -> f64"],
  [0xa7, family("i32", "wrap_i64 trunc_f32_s trunc_f32_u trunc_f64_s trunc_f64_u"), "S -> T"],
  [0xac, family("i64", "extend_i32_s extend_i32_u trunc_f32_s trunc_f32_u trunc_f64_s trunc_f64_u"), "S -> T"],
  [0xb2, family("f32", "convert_i32_s convert_i32_u convert_i64_s convert_i64_u demote_f64"), "S -> T"],
  [0xb7, family("f64", "convert_i32_s convert_i32_u convert_i64_s convert_i64_u promote_f32"), "S -> T"],
  [0xbc, "i32.reinterpret_f32 i64.reinterpret_f64 f32.reinterpret_i32 f64.reinterpret_i64", "S -> T"],
  [0xc0, "i32.extend8_s i32.extend16_s i64.extend8_s i64.extend16_s i64.extend32_s", "T -> T", "none", "signExtension"],
  [0xd0, "ref.null", [0, 1], "reference type", "referenceTypes"],
  [0xd1, "ref.is_null", [1, 1], "none", "referenceTypes"],
  [0xd2, "ref.func", [0, 1], "index", "referenceTypes"],
  [0x100, family("i32", SATURATING), "S -> T", "none", "saturatingTruncation"],
  [0x104, family("i64", SATURATING), "S -> T", "none", "saturatingTruncation"],
  [0x108, "memory.init", "i32 i32 i32 ->", "index memory", "bulkMemory"],
  [0x109, "data.drop", "->", "index", "bulkMemory"],
  [0x10a, "memory.copy", "i32 i32 i32 ->", "memory memory", "bulkMemory"],
  [0x10b, "memory.fill", "i32 i32 i32 ->", "memory", "bulkMemory"],
  [0x10c, "table.init", "i32 i32 i32 ->", "index table", "bulkMemory"],
  [0x10d, "elem.drop", "->", "index", "bulkMemory"],
  [0x10e, "table.copy", "i32 i32 i32 ->", "table table", "bulkMemory"],
  [0x10f, "table.grow", [2, 1], "table", "referenceTypes"],
  [0x110, "table.size", [0, 1], "table", "referenceTypes"],
  [0x111, "table.fill", [3, 0], "table", "referenceTypes"],
] as const satisfies readonly Row[];

/** Gives the engine's own copy of a string, which compares with a literal by address. */
const interned = (text: string): string => Object.keys({ [text]: 0 })[0];

function operatorsOf([firstCode, names, effect, immediates = "none", feature]: Row): Operator[] {
  return names.split(" ").map((name, offset) => {
    const typeFor = (letter: string): string => name.match(/[if](32|64)/g)![letter === "T" ? 0 : 1];
    const signature = typeof effect === "string" ? functionType(effect.replace(/[TS]/g, typeFor)) : undefined;
    return {
      name: interned(name) as OperatorName,
      code: firstCode + offset,
      immediates,
      signature,
      pops: signature?.parameters.length ?? (effect[0] as number),
      pushes: signature?.results.length ?? (effect[1] as number),
      accessBytes: immediates === "access" ? Number(name.match(/\d+/g)?.at(-1)) / 8 : 0,
      features: [...(/f32|f64/.test(name) ? ["floats" as const] : []), ...(feature ? [feature] : [])],
    };
  });
}

/** Every operator of Wasm 2.0 without SIMD. */
export const OPERATORS: readonly Operator[] = ROWS.flatMap(operatorsOf);

/** Two operators that no binary can hold. `charge` pays `index` gas; `trap` traps with the message at `index`. */
const ADDED_OPERATORS = operatorsOf([0x120, "charge trap", [0, 0], "index"]);

const byCode = new Array<Operator | undefined>(0x120).fill(undefined);
for (const operator of OPERATORS) byCode[operator.code] = operator;
export const OPERATOR_BY_CODE: readonly (Operator | undefined)[] = byCode;

const OPERATOR_BY_NAME = new Map([...OPERATORS, ...ADDED_OPERATORS].map((operator) => [operator.name, operator]));

export function operatorNamed(name: OperatorName): Operator {
  const operator = OPERATOR_BY_NAME.get(name);
  if (!operator) throw new TypeError(`${name} is not a Wasm operator`);
  return operator;
}
