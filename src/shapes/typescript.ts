import type { Field, IntegerShape, ListShape, Shape } from "../chain/index.ts";
import { type Json, stringifyJson } from "../common/json.ts";
import { printable } from "../common/text.ts";

/** Input is what a call takes as its parameter. Output is what receipts give, which has fewer forms. */
export type Direction = "input" | "output";

const DECIMAL_STRING = "`${bigint}`";
const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/** The text of a TypeScript type, on one line. It refers to no name but TypeScript's own. */
export function typeScriptType(shape: Shape, direction: Direction): string {
  const typeOf = (part: Shape): string => typeScriptType(part, direction);
  switch (shape.kind) {
    case "any":
      return "unknown";
    case "boolean":
      return "boolean";
    case "constant":
      return typeScriptLiteral(shape.value);
    case "integer":
      return integerType(shape, direction);
    case "text":
    case "bytes":
    case "formatted":
      return "string";
    case "account":
    case "contract":
      if (!shape.output) return "string";
      return direction === "input" ? `string | ${typeOf(shape.output)}` : typeOf(shape.output);
    case "list":
      return listType(shape, typeOf(shape.item));
    case "tuple":
      return `[${shape.items.map(typeOf).join(", ")}]`;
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

function integerType({ min, max, form }: IntegerShape, direction: Direction): string {
  if (direction === "input") return `number | bigint | ${DECIMAL_STRING}`;
  if (form === "string") return DECIMAL_STRING;
  return min >= -SAFE && max <= SAFE ? "number" : "number | bigint";
}

/** A fixed length is stated, since nested tuples would grow exponentially. */
function listType({ minLength, maxLength }: ListShape, item: string): string {
  if (maxLength === 0) return "[]";
  if (minLength !== maxLength) return `Array<${item}>`;
  return `Array<${item}> & { length: ${minLength} }`;
}

function objectType(fields: readonly Field[], direction: Direction): string {
  if (fields.length === 0) return "{ [key: string]: never }";
  const members = fields.map(({ name, shape, optional }) => {
    const key = /^[A-Za-z_]\w*$/.test(name) ? name : typeScriptLiteral(name);
    return `${key}${optional ? "?" : ""}: ${typeScriptType(shape, direction)}`;
  });
  return `{ ${members.join("; ")} }`;
}

function union(types: readonly string[]): string {
  return types.length === 0 ? "never" : types.join(" | ");
}
