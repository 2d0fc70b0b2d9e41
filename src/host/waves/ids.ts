// State names accounts, contracts and assets in Base58. Contracts see their bytes.
import { base58 } from "@scure/base";
import { concatBytes, equalBytes, fromByteString, NO_BYTES, toByteString } from "../../common/bytes.ts";
import { fastHash, secureHash } from "./crypto.ts";

export const CHAIN_ID = "V".charCodeAt(0);
/** Of a contract, an asset, a lease or a transaction. */
export const ID_BYTES = 32;
export const ADDRESS_BYTES = 26;
/** The asset id of the chain's own token. */
export const SYSTEM_TOKEN = "";

const ADDRESS_VERSION = 1;
const CHECKED_BYTES = 22;
const BASE58_ID = /^[1-9A-HJ-NP-Za-km-z]{26,44}$/;
const MOST_REMEMBERED = 4096;

/** Base58 and checksums take longer than a whole call, and the same few ids come again and again. */
function remembered<Value>(compute: (key: string) => Value): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => {
    let value = known.get(key);
    if (value !== undefined) return value;
    if (known.size >= MOST_REMEMBERED) known.clear();
    known.set(key, (value = compute(key)));
    return value;
  };
}

/** Of a well-formed id or address. The bytes are shared, and must not be changed. */
export const bytesOfId = remembered((text) => (text === SYSTEM_TOKEN ? NO_BYTES : base58.decode(text)));

const encodeByteString = remembered((bytes) => base58.encode(fromByteString(bytes)));

export function textOfId(bytes: Uint8Array): string {
  return encodeByteString(toByteString(bytes));
}

export function isId(text: string): boolean {
  return BASE58_ID.test(text) && bytesOfId(text).length === ID_BYTES;
}

const hasChecksum = remembered((text) => {
  const bytes = bytesOfId(text);
  if (bytes.length !== ADDRESS_BYTES || bytes[0] !== ADDRESS_VERSION) return false;
  return equalBytes(withChecksum(bytes.subarray(0, CHECKED_BYTES)), bytes);
});

/** Of any network. */
export function isAddress(text: string): boolean {
  return BASE58_ID.test(text) && hasChecksum(text);
}

export function addressOf(publicKey: Uint8Array): string {
  const start = Uint8Array.of(ADDRESS_VERSION, CHAIN_ID, ...secureHash(publicKey).subarray(0, CHECKED_BYTES - 2));
  return textOfId(withChecksum(start));
}

/** `sequence` is the number of `init` and `call` transactions before it. */
export function transactionId(sequence: number): Uint8Array {
  const bytes = new Uint8Array(8);
  new DataView(bytes.buffer).setBigUint64(0, BigInt(sequence));
  return fastHash(bytes);
}

function withChecksum(start: Uint8Array): Uint8Array {
  return concatBytes([start, secureHash(start).subarray(0, ADDRESS_BYTES - CHECKED_BYTES)]);
}
