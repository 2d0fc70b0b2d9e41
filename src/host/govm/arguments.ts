import { base64 } from "@scure/base";
import type { Shape, World } from "../../chain/index.ts";
import { encodeUtf8 } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { isJsonObject, MAX_JSON_DEPTH, stringifyJson } from "../../common/json.ts";
import { quote } from "../../common/text.ts";
import type { Abi } from "./abi.ts";
import { ADDRESS_BYTES, ID_BYTES, numbersOf, parseIdentifier } from "./identifiers.ts";
import { shapeOfType, WORD } from "./shapes.ts";

const ANY: Shape = { kind: "any" };

/** The JSON that a function gets. Its ABI names arguments given by position, and admits handier forms of some values. */
export function encodeArguments(args: unknown, entry: string, abi: Abi | undefined, world: World): Uint8Array {
  const inputs = abi?.functions.get(entry)?.inputs;
  const members = namedArguments(args ?? {}, entry, inputs).map(([name, value]) => {
    const type = inputs?.find((input) => input.name === name)?.type;
    const shape = abi && type !== undefined && typeof value !== "number" ? shapeOfType(type, abi, "input") : ANY;
    return `${JSON.stringify(name)}:${stringifyJson(inGoForm(value, shape, world, 1))}`;
  });
  return encodeUtf8(`{${members}}`);
}

function namedArguments(args: unknown, entry: string, inputs?: readonly { name: string }[]): [string, unknown][] {
  if (isJsonObject(args)) return Object.entries(args).filter(([, value]) => value !== undefined);
  if (!Array.isArray(args)) throw new InputError("args must be an object keyed by parameter name, or a list");
  if (args.length <= (inputs?.length ?? 0)) return args.map((value, index) => [inputs?.[index].name ?? "", value]);
  if (!inputs) throw new InputError(`args by position need an ABI. Deploy with \`abi\`, or give them by name`);
  const names = inputs.map(({ name }) => quote(name)).join(", ") || "none";
  throw new InputError(`args has ${args.length} values, and ${quote(entry)} takes ${inputs.length} (${names})`);
}

/** What does not fit its type is sent as it is, for the contract to turn down. */
function inGoForm(value: unknown, shape: Shape, world: World, depth: number): unknown {
  if (typeof value === "string") return fromText(value, shape, world);
  if (typeof value === "number" && !Number.isFinite(value)) throw new InputError(`args: ${value} has no JSON form`);
  if (typeof value !== "object" || value === null) return value;
  // Go reads a `time.Time` from this text.
  if (value instanceof Date) return value.toJSON();
  if (value instanceof Uint8Array) return shape.kind === "bytes" ? base64.encode(value) : Array.from(value);
  if (depth === MAX_JSON_DEPTH) throw new InputError(`args is nested deeper than the limit of ${MAX_JSON_DEPTH}`);
  const inner = shape.kind === "list" ? shape.item : shape.kind === "dictionary" ? shape.value : ANY;
  const convert = (item: unknown): unknown => inGoForm(item, inner, world, depth + 1);
  if (Array.isArray(value)) return value.map(convert);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, convert(item)]));
}

function fromText(text: string, shape: Shape, { names }: World): unknown {
  if (shape.kind === "integer" && /^-?\d{1,80}$/.test(text)) return BigInt(text);
  if (shape.kind === "account") {
    const address = names.findAddress(text) ?? parseIdentifier(text, ADDRESS_BYTES);
    if (address === undefined) throw names.unknown("account", text);
    return numbersOf(address);
  }
  const word = shape === WORD ? parseIdentifier(text, ID_BYTES) : undefined;
  return word === undefined ? text : numbersOf(word);
}
