import type { Root, Type } from "protobufjs";
import { invalid } from "../../../backend/node/index.ts";
import { messageOf } from "../../../common/errors.ts";
import { loadDependency } from "../../../common/local/index.ts";
import { formatAccountAddress, formatContractAddress } from "../address.ts";
import { parseAccountAddress, parseContractAddress } from "../address.ts";
import { DESCRIPTION } from "./description.ts";

export const SERVICE_PATH = "/concordium.v2.Queries/";
export const HASH_BYTES = 32;
export const LARGEST_WHOLE = 2n ** 64n - 1n;

/** A decoded message. Its fields are as the description says, and one that holds a message is null when absent. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Message = Record<string, any>;
type Field = Message | null;

let root: Root | undefined;
const types = new Map<string, Type>();

/** The library is loaded on first use, so that those who import Tollway for other ends do not wait for it. */
function typeNamed(name: string): Type {
  root ??= loadDependency<typeof import("protobufjs")>("protobufjs", "a node").parse(DESCRIPTION, {
    keepCase: true,
  }).root;
  let type = types.get(name);
  if (!type) types.set(name, (type = root.lookupType(name)));
  return type;
}

export function encode(type: string, message: object): Uint8Array {
  return typeNamed(type).encode(message).finish();
}

/** @throws StatusError */
export function decode(type: string, bytes: Uint8Array): Message {
  try {
    return typeNamed(type).decode(bytes);
  } catch (error) {
    throw invalid(`the message is not the protobuf that this method takes: ${messageOf(error)}`);
  }
}

/** A message whose fields all have this value. */
export function filled(type: string, value: Message): Message {
  return Object.fromEntries(typeNamed(type).fieldsArray.map(({ name }) => [name, value]));
}

// To messages. The library takes a 64-bit number that a double would round as its digits.

export function wide(value: bigint | number): number | string {
  return value <= Number.MAX_SAFE_INTEGER ? Number(value) : String(value);
}

export function whole(value: bigint | number): Message {
  return { value: wide(value) };
}

export function hash(hex: string): Message {
  return { value: Buffer.from(hex, "hex") };
}

export function account(address: string): Message {
  return { value: parseAccountAddress(address) };
}

export function contract(address: string): Message {
  const { index, subindex } = parseContractAddress(address);
  return { index: wide(index), subindex: wide(subindex) };
}

export function anyAddress(address: string): Message {
  return address.startsWith("<") ? { contract: contract(address) } : { account: account(address) };
}

// From messages. Each throws a StatusError that says `what` is missing or malformed.

export function required(field: Field, what: string): Message {
  if (field) return field;
  throw invalid(`the message has no ${what}`);
}

export function wholeOf(field: Field, what: string): bigint {
  return BigInt(String(required(field, what).value));
}

/** A copy, since the library's are views of the request. */
export function bytesOf(field: Field, what: string, length?: number): Uint8Array {
  const bytes = new Uint8Array(required(field, what).value);
  if (length === undefined || bytes.length === length) return bytes;
  throw invalid(`the ${what} must have ${length} bytes, and has ${bytes.length}`);
}

export function hashOf(field: Field, what: string): string {
  return Buffer.from(bytesOf(field, what, HASH_BYTES)).toString("hex");
}

export function accountOf(field: Field, what: string): string {
  return formatAccountAddress(bytesOf(field, what, HASH_BYTES));
}

export function contractOf(field: Field, what: string): string {
  const { index, subindex } = required(field, what);
  return formatContractAddress({ index: BigInt(String(index)), subindex: BigInt(String(subindex)) });
}
