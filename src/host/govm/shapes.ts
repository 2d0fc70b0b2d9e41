import type { ContractDescription, IntegerShape, ListShape, Shape } from "../../chain/index.ts";
import type { Abi, AbiFunction } from "./abi.ts";
import { BUFFER_BYTES } from "./frame.ts";
import { ADDRESS_BYTES, ID_BYTES, ZERO_ADDRESS } from "./identifiers.ts";

/** Go's nil is null in a result. Arguments are described without it. */
type Direction = "input" | "output";

const ANY: Shape = { kind: "any" };
const DEEPEST_TYPE = 32;

function integer(name: string, bits: number): IntegerShape {
  const min = /^(u|byte)/.test(name) ? 0n : -(2n ** BigInt(bits - 1));
  return { kind: "integer", name, min, max: min + 2n ** BigInt(bits) - 1n, form: "number" };
}

function array(item: Shape, length: number): ListShape {
  return { kind: "list", item, minLength: length, maxLength: length };
}

const BYTE = integer("byte", 8);
const BITS = { int: 64, int8: 8, int16: 16, int32: 32, int64: 64 };

const BUILT_IN = new Map<string, Shape>([
  ...Object.entries(BITS).flatMap(([name, bits]) =>
    [name, `u${name}`].map((each): [string, Shape] => [each, integer(each, bits)]),
  ),
  ["byte", BYTE],
  ["rune", integer("rune", 32)],
  ["bool", { kind: "boolean" }],
  ["string", { kind: "text", maxBytes: BUFFER_BYTES }],
]);

/** An object's id, or a hash. */
export const WORD: Shape = array(BYTE, ID_BYTES);

const OF_CORE = new Map<string, Shape>([
  ["Address", { kind: "account", examples: ["c0".repeat(20), ZERO_ADDRESS], output: array(BYTE, ADDRESS_BYTES) }],
  ["ObjectID", WORD],
  ["Hash", WORD],
]);

/** An ABI does not say what is in a contract's own types, so those can be anything. */
export function shapeOfType(type: string, abi: Abi, direction: Direction, depth = 0): Shape {
  const [, wrapper, length, inner] = /^(\*|map\[\w+\]|\[(\d{0,6})\])(.+)$/s.exec(type) ?? [];
  if (wrapper === undefined) {
    const ofCore = type.startsWith(abi.corePrefix) ? OF_CORE.get(type.slice(abi.corePrefix.length)) : undefined;
    return BUILT_IN.get(type) ?? ofCore ?? ANY;
  }
  if (depth === DEEPEST_TYPE) return ANY;
  const item = shapeOfType(inner, abi, direction, depth + 1);
  if (length) return array(item, Number(length));
  const shape = wrapper === "*" ? item : wrapper === "[]" ? slice(inner, item) : dictionary(wrapper, item);
  return direction === "input" ? shape : { kind: "oneOf", options: [shape, { kind: "constant", value: null }] };
}

function slice(itemType: string, item: Shape): Shape {
  const lengths = { minLength: 0, maxLength: BUFFER_BYTES };
  const isBytes = itemType === "byte" || itemType === "uint8";
  return isBytes ? { kind: "bytes", encoding: "base64", ...lengths } : { kind: "list", item, ...lengths };
}

function dictionary(wrapper: string, value: Shape): Shape {
  return wrapper === "map[string]" ? { kind: "dictionary", value } : ANY;
}

const EVENT: Shape = {
  kind: "record",
  fields: [
    { name: "event", shape: { kind: "text", maxBytes: BUFFER_BYTES } },
    { name: "keyValues", shape: { kind: "list", item: ANY, minLength: 0, maxLength: BUFFER_BYTES } },
  ],
};

/** Without an ABI, nothing tells which functions a module has. */
export function describeContract(abi: Abi | undefined): ContractDescription {
  if (!abi) return { entrypoints: [], event: EVENT };
  const entrypoints = [...abi.functions].map(([name, each]) => ({ name, ...shapesOfFunction(each, abi) }));
  return { entrypoints, event: EVENT };
}

function shapesOfFunction({ inputs, outputs }: AbiFunction, abi: Abi): { parameter: Shape; returns?: Shape } {
  const fields = inputs.map(({ name, type }) => ({ name, shape: shapeOfType(type, abi, "input") }));
  const items = outputs.map(({ type }) => shapeOfType(type, abi, "output"));
  return { parameter: { kind: "record", fields }, returns: items.length > 1 ? { kind: "tuple", items } : items[0] };
}
