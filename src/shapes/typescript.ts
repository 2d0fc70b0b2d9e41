import type { Field, IntegerShape, ListShape, Shape } from "../chain/index.ts";
import { type Json, stringifyJson } from "../common/json.ts";
import { printable } from "../common/text.ts";

/** Input is what a call takes as its parameter. Output is what receipts give, which has fewer forms. */
export type Direction = "input" | "output";

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);
const LONGEST_LINE = 80;

/**
 * The names that input types use. Input must also fit when it comes from a variable, where TypeScript has widened a
 * tuple to an array, and a string to any string.
 */
export const TYPESCRIPT_HELPERS = `export type Whole = number | bigint | string;
/** An array to which TypeScript has widened a literal. A literal that stands in the call itself is none. */
type Widened<Item> = Loose<Item>[] & { 0?: never } & Holding<Item>;
export type Tuple<Items extends readonly unknown[]> = Readonly<Items> | Widened<Items[number]>;
export type Fixed<Item, Length> = (ReadonlyArray<Item> & { length: Length }) | Widened<Item>;
type Loose<Item> = { [Key in keyof Item]: NonNullable<Item[Key]> extends string ? string : Item[Key] };
type Holding<Item> = Item extends object ? unknown : { includes: (item: Item) => boolean };
`;

/** The text of a TypeScript type. It refers to no names but TypeScript's own, and those of `TYPESCRIPT_HELPERS`. */
export function typeScriptType(shape: Shape, direction: Direction): string {
  const own = ownType(shape, direction);
  return direction === "input" && shape.alsoTakes ? `${own} | ${shape.alsoTakes}` : own;
}

function ownType(shape: Shape, direction: Direction): string {
  const isInput = direction === "input";
  const typeOf = (part: Shape): string => typeScriptType(part, direction);
  switch (shape.kind) {
    case "any":
      return isInput ? "unknown" : 'import("tollway").Json';
    case "boolean":
      return "boolean";
    case "constant":
      return typeScriptLiteral(shape.value);
    case "integer":
      return isInput ? "Whole" : integerType(shape);
    case "bytes":
      return isInput ? "string | Uint8Array" : "string";
    case "text":
    case "formatted":
      return "string";
    case "account":
    case "contract":
      return shape.output && !isInput ? typeOf(shape.output) : "string";
    case "list":
      return listType(shape, typeOf(shape.item), isInput);
    case "tuple": {
      const tuple = enclosed("[", shape.items.map(typeOf), ",", "]");
      return isInput ? (shape.items.length === 0 ? "readonly never[]" : `Tuple<${tuple}>`) : tuple;
    }
    case "record":
      return objectType(shape.fields, direction);
    case "dictionary":
      return `{ [key: string]: ${typeOf(shape.value)} }`;
    case "variants":
      return union(shape.variants.map((variant) => objectType([variant], direction)));
    case "oneOf":
      return union(shape.options.map(typeOf));
  }
}

/** A value as source text that is safe in a terminal and in a page's script, whatever its strings hold. */
export function typeScriptLiteral(value: Json): string {
  if (typeof value === "bigint") return `${value}n`;
  return printable(stringifyJson(value)).replaceAll("<", "\\u003c");
}

function integerType({ min, max, form }: IntegerShape): string {
  if (form === "string") return "`${bigint}`";
  return min >= -SAFE && max <= SAFE ? "number" : "number | bigint";
}

/** A fixed length is stated, since nested tuples would grow exponentially. */
function listType({ minLength, maxLength }: ListShape, item: string, isInput: boolean): string {
  if (maxLength === 0) return isInput ? "readonly never[]" : "[]";
  if (isInput) return minLength === maxLength ? `Fixed<${item}, ${minLength}>` : `ReadonlyArray<${item}>`;
  if (minLength !== maxLength) return `Array<${item}>`;
  return `Array<${item}> & { length: ${minLength} }`;
}

function objectType(fields: readonly Field[], direction: Direction): string {
  if (fields.length === 0) return "{ [key: string]: never }";
  const members: string[] = [];
  // A loop takes less stack than `map`, which matters in the deepest types.
  for (const { name, shape, optional } of fields) {
    const key = /^[A-Za-z_]\w*$/.test(name) ? name : typeScriptLiteral(name);
    members.push(`${key}${optional ? "?" : ""}: ${typeScriptType(shape, direction)}`.replace(": \n", ":\n"));
  }
  return enclosed("{ ", members, ";", " }");
}

function union(types: readonly string[]): string {
  if (types.length === 0) return "never";
  return types.length === 1 || fits(types)
    ? types.join(" | ")
    : types.map((type) => indented(`\n| ${indented(type)}`)).join("");
}

/** Puts the parts on one line if they fit there, and else each on a line of its own. */
function enclosed(open: string, parts: readonly string[], separator: string, close: string): string {
  if (fits(parts)) return open + parts.join(`${separator} `) + close;
  const lines = parts.map((part) => indented(`\n${part.replace(/^\n */, "")}${separator}`));
  return `${open.trim()}${lines.join("")}\n${close.trim()}`;
}

function fits(parts: readonly string[]): boolean {
  return (
    parts.reduce((length, part) => length + part.length + 2, 0) <= LONGEST_LINE &&
    !parts.some((part) => part.includes("\n"))
  );
}

function indented(text: string): string {
  return text.replaceAll("\n", "\n  ");
}
