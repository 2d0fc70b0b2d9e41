import { isJsonObject, type Json } from "../../../common/json.ts";
import { quote } from "../../../common/text.ts";
import { type IntegerRange, maxLength, type SchemaType } from "./types.ts";

const NAMES_SHOWN = 12;
const DIGITS_SHOWN = 80;

const FIXED_DESCRIPTIONS = {
  unit: "Unit (null)",
  noFields: "no fields ([])",
  bool: "Bool (true or false)",
  account: "AccountAddress (50 Base58 characters, with a right checksum)",
  contract: 'ContractAddress ({"index": 0, "subindex": 0} or "<0,0>")',
  timestamp: 'Timestamp (from 1970 on, as in "2030-01-31T12:00:00Z", or milliseconds)',
  duration: 'Duration (as in "1d 2h 3m 4s 5ms", or milliseconds, below 2^64)',
  contractName: 'ContractName ({"contract": "name"})',
  receiveName: 'ReceiveName ({"contract": "name", "func": "entrypoint"})',
};

/** A type's name in the schema, and the JSON that it takes. */
export function describeType(type: SchemaType): string {
  switch (type.kind) {
    case "integer":
    case "leb128":
      return `${type.name} (${describeRange(type)})`;
    case "string":
      return `String (text of up to ${maxLength(type.lengthSize)} bytes)`;
    case "byteList":
      return `ByteList (hex of up to ${maxLength(type.lengthSize)} bytes)`;
    case "byteArray":
      return `ByteArray (hex of ${counted(type.length, "byte")})`;
    case "list": {
      const items = type.name === "Map" ? "[key, value] pairs" : "items";
      return `${type.name} (an array of up to ${maxLength(type.lengthSize)} ${items})`;
    }
    case "array":
      return `Array (an array of ${counted(type.length, "item")})`;
    case "tuple":
      return `a tuple (an array of ${counted(type.items.length, "item")})`;
    case "struct":
      return `Struct (an object with ${listNames([...type.names])})`;
    case "enum":
      return `Enum (an object with one key, as in {"Variant": []}, out of ${listNames([...type.byName.keys()])})`;
    default:
      return FIXED_DESCRIPTIONS[type.kind];
  }
}

export function describeJson(json: Json | undefined): string {
  if (json === undefined) return "nothing";
  if (typeof json === "string") return quote(json);
  if (Array.isArray(json)) return `an array of ${counted(json.length, "item")}`;
  if (isJsonObject(json)) return `an object with ${listNames(Object.keys(json))}`;
  const text = String(json);
  return text.length > DIGITS_SHOWN ? `${text.slice(0, DIGITS_SHOWN)}...` : text;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function describeRange({ min, max }: IntegerRange): string {
  if (max >> 64n === 0n) return `a whole number from ${min} to ${max}`;
  const bound = `2^${max.toString(2).length}`;
  return `a whole number from ${min < 0n ? `-${bound}` : 0} to ${bound} - 1`;
}

function listNames(names: readonly string[]): string {
  if (names.length === 0) return "no keys";
  return names.slice(0, NAMES_SHOWN).map(quote).join(", ") + (names.length > NAMES_SHOWN ? ", ..." : "");
}
