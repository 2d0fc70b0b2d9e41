import type { Shape } from "../../../chain/index.ts";
import { ACCOUNT_ADDRESS_LENGTH, formatAccountAddress } from "../address.ts";
import { maxLength, type SchemaType, U64 } from "./types.ts";

const DISTINCT = { List: undefined, Set: "items", Map: "keys" } as const;

function namePart(name: string, examples: readonly string[]) {
  return { name, shape: { kind: "formatted", name: `${name} name`, examples } satisfies Shape };
}

const CONTRACT_PART = namePart("contract", ["contract", "", "a".repeat(92)]);
const FUNCTION_PART = namePart("func", ["receive", "", "a.b"]);
const TIMES = ["2030-01-01T00:00:00Z", "1970-01-01T00:00:00Z", "1970-01-01T00:00:00.001Z", "9999-12-31T23:59:59.999Z"];
const DURATIONS = ["1d 2h 3m 4s 5ms", "0ms", "1ms", "365d", `${U64.max}ms`];

/** The TypeScript types of what `asJson` converts. */
const OTHER_INPUT: Partial<Record<SchemaType["kind"], string>> = {
  account: "{ address: string }",
  contract: "{ index: Whole; subindex?: Whole }",
  timestamp: "Whole | Date | { value: bigint }",
  duration: "Whole | { value: bigint }",
  string: "{ value: string }",
  contractName: "{ value: string }",
  receiveName: "{ value: string }",
  byteArray: "{ buffer: Uint8Array } | { decodedModuleRef: Uint8Array }",
};

/** The JSON that `encodeValue` takes and `decodeValue` gives for a type. */
export function shapeOf(type: SchemaType): Shape {
  const alsoTakes = otherInput(type);
  return alsoTakes === undefined ? jsonShapeOf(type) : { ...jsonShapeOf(type), alsoTakes };
}

function otherInput(type: SchemaType): string | undefined {
  if (type.kind === "integer" && type.name === "Amount") return "{ microCcdAmount: bigint }";
  const isOfBytes = "item" in type && type.item.kind === "integer" && type.item.name === "U8";
  return isOfBytes ? "Uint8Array | { buffer: Uint8Array }" : OTHER_INPUT[type.kind];
}

function jsonShapeOf(type: SchemaType): Shape {
  switch (type.kind) {
    case "unit":
      return { kind: "constant", value: null };
    case "noFields":
      return { kind: "tuple", items: [] };
    case "bool":
      return { kind: "boolean" };
    case "integer":
    case "leb128":
      return { kind: "integer", name: type.name, min: type.min, max: type.max, form: type.form };
    case "account":
      return { kind: "account", examples: [0, 0xff].map(accountOfByte) };
    case "contract": {
      const fields = ["index", "subindex"].map((name) => ({ name, shape: shapeOf(U64) }));
      const examples = ["<0,0>", "<0,1>", `<${U64.max},${U64.max}>`];
      return { kind: "contract", examples, output: { kind: "record", fields } };
    }
    case "timestamp":
      return { kind: "formatted", name: "Timestamp", examples: [...TIMES, U64.max.toString()] };
    case "duration":
      return { kind: "formatted", name: "Duration", examples: DURATIONS };
    case "string":
      return { kind: "text", maxBytes: maxLength(type.lengthSize) };
    case "byteList":
      return { kind: "bytes", minLength: 0, maxLength: maxLength(type.lengthSize) };
    case "byteArray":
      return { kind: "bytes", minLength: type.length, maxLength: type.length };
    case "contractName":
      return { kind: "record", fields: [CONTRACT_PART] };
    case "receiveName":
      return { kind: "record", fields: [CONTRACT_PART, FUNCTION_PART] };
    case "list": {
      const lengths = { minLength: 0, maxLength: maxLength(type.lengthSize) };
      return { kind: "list", item: shapeOf(type.item), ...lengths, distinct: DISTINCT[type.name] };
    }
    case "array":
      return { kind: "list", item: shapeOf(type.item), minLength: type.length, maxLength: type.length };
    case "tuple":
      return { kind: "tuple", items: type.items.map(shapeOf) };
    case "struct": {
      const fields = new Map(type.fields.map((field) => [field.name, shapeOf(field.type)]));
      return { kind: "record", fields: [...fields].map(([name, shape]) => ({ name, shape })) };
    }
    case "enum": {
      const variants = [...type.byName.values()].map(({ name, fields }) => ({ name, shape: shapeOf(fields) }));
      return { kind: "variants", variants };
    }
  }
}

function accountOfByte(byte: number): string {
  return formatAccountAddress(new Uint8Array(ACCOUNT_ADDRESS_LENGTH).fill(byte));
}
