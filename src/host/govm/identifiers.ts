import { fromHex } from "../../common/bytes.ts";
import { sha256HexOfText } from "../../common/hash.ts";

// Addresses and object ids are lower-case hex inside the host, and arrays of numbers in a contract's JSON.
export const ADDRESS_BYTES = 20;
export const ID_BYTES = 32;
export const ZERO_ADDRESS = "00".repeat(ADDRESS_BYTES);
export const ZERO_ID = "00".repeat(ID_BYTES);

const TRANSACTION_HASH = "00".repeat(32);

/** Takes either case, with or without `0x`. */
export function parseIdentifier(text: string, bytes: number): string | undefined {
  const digits = String(text).toLowerCase().replace(/^0x/, "");
  return digits.length === 2 * bytes && /^[0-9a-f]*$/.test(digits) ? digits : undefined;
}

export function addressFromHash(hash: string): string {
  return hash.slice(0, 2 * ADDRESS_BYTES);
}

export function defaultObjectId(contract: string): string {
  return contract.padEnd(2 * ID_BYTES, "0");
}

export function newObjectId(contract: string, sender: string, serial: number): string {
  return sha256HexOfText(`${contract}-${sender}-${TRANSACTION_HASH}-${serial}`);
}

export function numbersOf(hex: string): number[] {
  return Array.from(fromHex(hex));
}

const MOST_REMEMBERED = 4096;
const arrays = new Map<string, string>();

/** `[192,7,...]`. Every call needs two, and mostly the same ones. */
export function jsonOfIdentifier(hex: string): string {
  let json = arrays.get(hex);
  if (json === undefined) {
    if (arrays.size === MOST_REMEMBERED) arrays.clear();
    arrays.set(hex, (json = JSON.stringify(numbersOf(hex))));
  }
  return json;
}
