import { ripemd160 } from "@noble/hashes/legacy.js";
import { createBase58check } from "@scure/base";
import type { World } from "../../chain/index.ts";
import { concatBytes, encodeUtf8, toHex } from "../../common/bytes.ts";
import { sha256 } from "../../common/hash.ts";

export const ADDRESS_BYTES = 20;

const BASE58_VERSION = 23;
const BASE58_LENGTH = 34;
const LEGACY_CONTRACT_PREFIX = "90";
const base58 = createBase58check(sha256);

export function accountAddress(name: string): string {
  return toHex(sha256(encodeUtf8(name)).subarray(0, ADDRESS_BYTES));
}

export function contractAddress(code: Uint8Array): string {
  return toHex(ripemd160(sha256(code)));
}

/** In 2018 the first byte of an address named the VM. */
export function legacyContractAddress(code: Uint8Array): string {
  return LEGACY_CONTRACT_PREFIX + contractAddress(code).slice(2);
}

/** Reads hex or Base58, and gives the hex of the bytes in the order that a contract sees them. */
export function parseAddress(text: string): string | undefined {
  if (/^(0x)?[0-9a-f]{40}$/i.test(text)) return text.slice(-2 * ADDRESS_BYTES).toLowerCase();
  if (text.length !== BASE58_LENGTH) return undefined;
  try {
    const bytes = base58.decode(text);
    return bytes[0] === BASE58_VERSION && bytes.length === 1 + ADDRESS_BYTES ? toHex(bytes.subarray(1)) : undefined;
  } catch {
    return undefined;
  }
}

export function toBase58(address: Uint8Array): string {
  return base58.encode(concatBytes([Uint8Array.of(BASE58_VERSION), address]));
}

/** Takes the name or the address of an account or instance. */
export function resolveAddress(names: World["names"], text: string): string {
  const address = names.findAddress(text) ?? parseAddress(text);
  if (address === undefined) throw names.unknown("account", text);
  return address;
}
