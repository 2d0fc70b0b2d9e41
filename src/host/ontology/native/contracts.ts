// Calls of the contracts that are not Wasm. Tollway has ONT and ONG, and names the others for `mock`.
import type { Result } from "../../../chain/index.ts";
import { concatBytes, decodeUtf8, decodeUtf8Leniently, fromHex } from "../../../common/bytes.ts";
import { parseJson, type Json } from "../../../common/json.ts";
import { quote } from "../../../common/text.ts";
import { Trap } from "../../../machine/index.ts";
import { findPrefixed, fromLittleEndian, viewOf, withLength } from "../abi/binary.ts";
import type { ResolveAddress } from "../abi/encode.ts";
import type { Value } from "../abi/values.ts";
import type { Run } from "../run.ts";
import { encodeNatural, NativeArguments } from "./arguments.ts";
import { callToken, NATIVE_MODULE } from "./methods.ts";
import type { Token } from "./token.ts";

export const NATIVE_CALL_GAS = 1000;

/** By the last byte of the address, whose others are 0 (`IsNativeContract`). */
const NAMES: Readonly<Record<string, string>> = {
  "01": "ONT",
  "02": "ONG",
  "03": "ONT ID",
  "04": "global parameters",
  "06": "authorisation",
  "07": "governance",
  "08": "header sync",
  "09": "cross chain",
  "0a": "lock proxy",
  "0b": "ONT FS",
  ff: "system",
};
const PREFIX = "00".repeat(19);
/** A call of a NeoVM contract is a version, the tag and length of a list, and the tag and length of the method's name. */
const NEO_NAME_START = 11;

export function isNative(address: string): boolean {
  return address.startsWith(PREFIX) && Object.hasOwn(NAMES, address.slice(PREFIX.length));
}

/** The method that an input names, if it is written for a native or a NeoVM contract. */
export function foreignMethodOf(address: string, input: Uint8Array): string | undefined {
  if (isNative(address)) {
    const name = findPrefixed(input, 1);
    return name && decodeUtf8(input.subarray(name.start, name.end));
  }
  if (input.length < NEO_NAME_START || input[0] !== 0 || input[1] !== 0x10 || input[6] !== 1) return undefined;
  const end = NEO_NAME_START + viewOf(input).getUint32(NEO_NAME_START - 4, true);
  return end <= input.length ? decodeUtf8(input.subarray(NEO_NAME_START, end)) : undefined;
}

/** Why an address that has no instance cannot be called. */
export function describeAbsent(address: string, input: Uint8Array): string {
  const method = foreignMethodOf(address, input);
  const called = method === undefined ? "" : `, whose ${quote(method)} was called`;
  const advice = `Stand in for it with chain.mock("${address}", ...)`;
  if (isNative(address)) {
    return `Tollway lacks the native contract "${NAMES[address.slice(PREFIX.length)]}"${called}. ${advice}`;
  }
  if (method !== undefined) return `Tollway does not run the NeoVM contract at ${address}${called}. ${advice}`;
  return `there is no contract at ${address}. If the chain has a NeoVM contract there, stand in for it with \`mock\``;
}

/** Reads a contract's input for a native one: a version that nothing looks at, the method and its arguments. */
export function readNativeCall(input: Uint8Array): { method: string; args: NativeArguments } {
  const fields = new NativeArguments(input, 1);
  return { method: decodeUtf8Leniently(fields.bytes()), args: new NativeArguments(fields.bytes()) };
}

/** Runs a transaction that is aimed at ONT or ONG itself. */
export function callTokenDirectly(run: Run, token: Token, gasLimit: number): Result {
  const { entry, parameter } = run.transaction;
  if (gasLimit < NATIVE_CALL_GAS) return { outcome: "out-of-gas", message: "the call ran out of gas", gas: gasLimit };
  try {
    const returnBytes = callToken(run, token, entry, new NativeArguments(parameter)).slice();
    const origin = { module: NATIVE_MODULE, entry };
    return { outcome: "success", returnBytes, gas: NATIVE_CALL_GAS, events: run.events, origin };
  } catch (error) {
    if (error instanceof Trap) return { outcome: "trapped", message: error.message, gas: NATIVE_CALL_GAS };
    throw error;
  }
}

/** Writes `args` for such a transaction. A `list` has its count before it, and a `struct` has not. */
export function encodeNative(values: readonly Value[], resolve: ResolveAddress): Uint8Array {
  const natural = (value: bigint) => withLength(encodeNatural(value));
  const int = (value: Value) => natural(fromLittleEndian(value.integer(16, "unsigned")));
  const struct = (value: Value) => encodeNative(value.members(), resolve);
  const list = (value: Value) => concatBytes([natural(BigInt(value.members().length)), struct(value)]);
  const address = (value: Value) => withLength(fromHex(value.attempt(() => resolve(value.text()))));
  return concatBytes(values.map((value) => value.lookUp({ address, int, list, struct })(value)));
}

/** The JSON form of a token's event, or else of what its method has returned. */
export function decodeNative(bytes: Uint8Array, method: string | undefined): Json {
  if (method === undefined) return parseJson(decodeUtf8Leniently(bytes));
  if (method === "name" || method === "symbol") return decodeUtf8Leniently(bytes);
  return /^(transfer|approve)/.test(method) ? bytes[0] === 1 : `${fromLittleEndian(bytes)}`;
}
