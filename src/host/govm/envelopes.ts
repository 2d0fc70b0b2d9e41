// The JSON around a call: its input, its result and its logs.
import { base64 } from "@scure/base";
import type { PayloadKind, Result } from "../../chain/index.ts";
import { decodeUtf8Leniently, encodeUtf8 } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { parseJson, stringifyJson, type Json } from "../../common/json.ts";
import { membersOf } from "../../common/options.ts";
import type { Call } from "./frame.ts";
import { jsonOfIdentifier } from "./identifiers.ts";
import { RequestFailure, jsonOfText, Members } from "./json-text.ts";

/** Go leaves out members that are empty or zero. */
export function encodeInput({ address, sender, entry, parameter, guestGas }: Call): Uint8Array {
  let json = `{"contract":${jsonOfIdentifier(address)},"sender":${jsonOfIdentifier(sender)}`;
  if (entry !== "") json += `,"function":${jsonOfText(entry)}`;
  if (parameter.length > 0) json += `,"args":"${base64.encode(parameter)}"`;
  if (guestGas !== 0n) json += `,"gas_limit":${guestGas}`;
  return encodeUtf8(`${json}}`);
}

export function readResult(returnBytes: Uint8Array): Result {
  try {
    const result = new Members(returnBytes);
    const error = result.text("error");
    if (result.flag("success")) return { outcome: "success", returnBytes };
    return { outcome: "rejected", returnBytes, message: error || "the contract gave no reason" };
  } catch (error) {
    if (!(error instanceof RequestFailure)) throw error;
    return { outcome: "trapped", message: `the contract's result cannot be read: ${error.reason}` };
  }
}

/** Writes a result or an event as a contract does. It is the reverse of `decodePayload`. */
export function encodeOutput(kind: Exclude<PayloadKind, "parameter">, value: unknown): Uint8Array {
  if (kind !== "event") return encodeUtf8(stringifyJson({ success: kind === "return", data: value }));
  const { event, keyValues } = membersOf(value, "an event", ["event", "keyValues"]);
  return encodeUtf8(stringifyJson({ event, key_values: keyValues }));
}

export function decodePayload(kind: PayloadKind, bytes: Uint8Array): Json | undefined {
  try {
    if (kind === "parameter") return parseJson(decodeUtf8Leniently(bytes));
    const members = new Members(bytes);
    if (kind === "event")
      return { event: members.text("event"), keyValues: parseJson(members.list("key_values")) ?? [] };
    const data = members.raw("data");
    return data === undefined ? undefined : parseJson(data);
  } catch (error) {
    if (error instanceof RequestFailure || error instanceof InputError) return undefined;
    throw error;
  }
}
