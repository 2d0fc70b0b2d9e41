// Arguments and payments, to and from the JSON that the chain's transactions have.
import { base64, base64nopad } from "@scure/base";
import { wholeNumber, type World } from "../../chain/index.ts";
import { decodeUtf8Leniently, encodeUtf8, fromByteString, NO_BYTES } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { isJsonObject, type Json, type JsonObject } from "../../common/json.ts";
import { checkNames } from "../../common/options.ts";
import { quote, suggest } from "../../common/text.ts";
import { highHalf, lowHalf } from "../../machine/index.ts";
import { typeNamed, type Parameter } from "./abi.ts";
import { bytesOfId, isAddress, isId, SYSTEM_TOKEN } from "./ids.ts";
import type { Payment } from "./transaction.ts";
import * as values from "./values.ts";
import { LARGEST_I64, LARGEST_U16, SMALLEST_I64, TAG, TYPE_NAMES, type DataEntry, type TypeName } from "./values.ts";

type Names = World["names"];

const ENTRY_FIELDS = ["key", "type", "value"];
const PAYMENT_FIELDS = ["assetId", "amount"];
const REFERENCE = "ref:";
/** Up to this length, ASCII is quicker to copy than to encode. */
const SHORT_ASCII = /^[ -~]{0,64}$/;

/**
 * Takes a list of `{ key?, type, value }`. With an ABI, it also takes bare values, in a list or by name.
 * @throws InputError
 */
export function encodeArguments(
  args: unknown,
  where: string,
  names: Names,
  parameters: readonly Parameter[] | undefined,
): Uint8Array {
  const list = parameters && isJsonObject(args) ? inOrder(args, where, parameters) : (args ?? []);
  const entries = listOf(list, where, "{ key, type, value }").map((item, index) => {
    const parameter = parameters?.[index];
    if (!parameter || (isJsonObject(item) && !(item instanceof Uint8Array || item instanceof Date || "ref" in item)))
      return encodeEntry(item, `${where}[${index}]`, names);
    return { key: textBytes(parameter.name), value: encodeValue(parameter.type, item, `${where}[${index}]`, names) };
  });
  return values.encodeList(entries);
}

/** A key that is empty is filled in from the ABI. */
export function decodeArguments(list: Uint8Array, parameters: readonly Parameter[] | undefined): Json | undefined {
  const entries: Json[] = [];
  const isWellFormed = values.walkList(list, (keyAt, valueAt, end) => {
    const key = decodeUtf8Leniently(list.subarray(keyAt, valueAt)) || (parameters?.[entries.length]?.name ?? "");
    entries.push({ key, ...values.valueToJson(list.subarray(valueAt, end)) });
  });
  return isWellFormed ? entries : undefined;
}

/** @throws InputError */
export function readPayments(payments: unknown): Payment[] {
  return listOf(payments ?? [], "payments", "{ assetId, amount }").map((item, index) => {
    const where = `payments[${index}]`;
    const { assetId = null, amount } = objectOf(item, where, PAYMENT_FIELDS);
    return {
      asset: assetId === null ? SYSTEM_TOKEN : assetIdOf(assetId, `${where}.assetId`),
      amount: wholeNumber(amount, `${where}.amount`, LARGEST_I64),
    };
  });
}

export function assetIdOf(text: unknown, where: string): string {
  if (typeof text === "string" && isId(text)) return text;
  throw new InputError(`${where}: ${quote(String(text))} is no asset id, which is 32 bytes in Base58`);
}

/** The prefix `base64:` and the padding may be left out. */
export function fromBase64(text: string, where: string): Uint8Array {
  const digits = text.replace(/^base64:|\s/g, "");
  try {
    return (digits.endsWith("=") ? base64 : base64nopad).decode(digits);
  } catch {
    throw new InputError(`${where}: ${quote(text)} is not Base64`);
  }
}

function listOf(list: unknown, where: string, item: string): unknown[] {
  if (!Array.isArray(list)) throw new InputError(`${where} must be a list of ${item}`);
  if (list.length > LARGEST_U16) throw new InputError(`${where} may have at most ${LARGEST_U16} items`);
  return list;
}

function objectOf(item: unknown, where: string, fields: readonly string[]): JsonObject {
  if (!isJsonObject(item)) throw new InputError(`${where} must be an object { ${fields.join(", ")} }`);
  checkNames(item, fields, (name) => `${where} has no field ${name}`);
  return item;
}

function inOrder(args: JsonObject, where: string, parameters: readonly Parameter[]): unknown[] {
  const known = parameters.map(({ name }) => name);
  objectOf(args, where, known);
  return known.map((name) => {
    if (!Object.hasOwn(args, name)) throw new InputError(`${where} lacks ${quote(name)}`);
    return args[name];
  });
}

function encodeEntry(item: unknown, where: string, names: Names): DataEntry {
  const { key, type: written, value } = objectOf(item, where, ENTRY_FIELDS);
  const type = typeNamed(written);
  if (!type) throw new InputError(`${where}.type must be one of ${TYPE_NAMES.join(", ")}`);
  const keyBytes = typeof key === "string" ? textBytes(key) : (key ?? NO_BYTES);
  if (!(keyBytes instanceof Uint8Array) || keyBytes.length > LARGEST_U16) {
    throw new InputError(`${where}.key must be text of at most ${LARGEST_U16} bytes`);
  }
  return { key: keyBytes, value: encodeValue(type, value, `${where}.value`, names) };
}

function encodeValue(type: TypeName, value: unknown, where: string, names: Names): Uint8Array {
  if (type === "integer") return encodeInteger(value instanceof Date ? value.getTime() : value, where);
  if (type === "boolean") {
    if (typeof value !== "boolean") throw new InputError(`${where} must be true or false`);
    return values.booleanValue(Number(value));
  }
  if (isJsonObject(value) && "ref" in value) {
    const id = referent(objectOf(value, where, ["ref"]).ref, where, names);
    return values.bytesValue(TAG[type], type === "binary" ? bytesOfId(id) : textBytes(id));
  }
  if (type === "binary") return values.bytesValue(TAG.binary, binaryOf(value, where, names));
  if (typeof value !== "string") throw new InputError(`${where} must be text in quotes, or { "ref": NAME }`);
  return values.bytesValue(TAG.string, textBytes(value));
}

function encodeInteger(value: unknown, where: string): Uint8Array {
  if (typeof value === "number" && Number.isSafeInteger(value)) {
    return values.integerValue(value | 0, Math.floor(value / 2 ** 32));
  }
  if (typeof value === "bigint" || (typeof value === "string" && /^-?\d{1,19}$/.test(value))) {
    const whole = BigInt(value);
    if (whole >= SMALLEST_I64 && whole <= LARGEST_I64) return values.integerValue(lowHalf(whole), highHalf(whole));
  }
  throw new InputError(`${where} must be a whole number from ${SMALLEST_I64} to ${LARGEST_I64}`);
}

function binaryOf(value: unknown, where: string, names: Names): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (typeof value !== "string") throw new InputError(`${where} must be "base64:..." or "ref:NAME"`);
  if (!value.startsWith(REFERENCE)) return fromBase64(value, where);
  return bytesOfId(referent(value.slice(REFERENCE.length), where, names));
}

/** Returns the address of an account or the id of an instance, in Base58. */
function referent(name: unknown, where: string, names: Names): string {
  if (typeof name !== "string") throw new InputError(`${where}.ref must be the name of an account or an instance`);
  const id = names.findAddress(name) ?? (isId(name) || isAddress(name) ? name : undefined);
  if (id !== undefined) return id;
  const known = [...names.toSuggest("account"), ...names.toSuggest("instance")];
  throw new InputError(`${where}: there is no account or instance ${quote(name)}.${suggest(name, known)}`);
}

function textBytes(text: string): Uint8Array {
  return SHORT_ASCII.test(text) ? fromByteString(text) : encodeUtf8(text);
}
