import { toHex } from "../../../common/bytes.ts";
import type { Json } from "../../../common/json.ts";
import { formatAccountAddress, ACCOUNT_ADDRESS_LENGTH } from "../address.ts";
import type { SchemaType } from "./types.ts";

/** The fields in which the values of Concordium's web SDK keep their contents. Its classes are not exported. */
interface SdkValue {
  readonly address?: unknown;
  readonly microCcdAmount?: unknown;
  readonly index?: unknown;
  readonly subindex?: unknown;
  readonly decodedModuleRef?: unknown;
  readonly buffer?: unknown;
  readonly value?: unknown;
}

/**
 * Gives the JSON that a value stands for where this type is expected: bytes, a Date, a Map, a Set, or a value of the web
 * SDK. JSON itself, and whatever does not suit the type, stays as it is.
 */
export function asJson(type: SchemaType, given: unknown): Json | undefined {
  if (typeof given !== "object" || given === null || Array.isArray(given)) return given as Json | undefined;
  const isPlain = [Object.prototype, null].includes(Object.getPrototypeOf(given));
  return ((isPlain ? undefined : convert(type, given)) ?? given) as Json;
}

function convert(type: SchemaType, given: object & SdkValue): unknown {
  const bytes = bytesIn(given);
  const text = typeof given.value === "string" ? given.value : undefined;
  switch (type.kind) {
    case "integer":
    case "leb128":
    case "duration":
      return given.microCcdAmount ?? given.value;
    case "timestamp":
      return given instanceof Date ? given.getTime() : given.value;
    case "account":
      return bytes?.length === ACCOUNT_ADDRESS_LENGTH ? formatAccountAddress(bytes) : given.address;
    case "contract":
      return given.index === undefined ? undefined : { index: given.index, subindex: given.subindex };
    case "string":
      return text;
    case "contractName":
      return text && { contract: text };
    case "receiveName":
      return text?.includes(".")
        ? { contract: text.split(".")[0], func: text.slice(text.indexOf(".") + 1) }
        : undefined;
    case "byteList":
    case "byteArray":
      return bytes && toHex(bytes);
    case "list":
    case "array":
      return given instanceof Map || given instanceof Set ? [...given] : bytes && [...bytes];
  }
}

function bytesIn(given: object & SdkValue): Uint8Array | undefined {
  if (given instanceof ArrayBuffer) return new Uint8Array(given);
  return [given, given.decodedModuleRef, given.buffer].find((each) => each instanceof Uint8Array);
}
