import { createBase58check } from "@scure/base";
import { concatBytes, toByteString } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { sha256 } from "../../common/hash.ts";
import { quote } from "../../common/text.ts";

export interface ContractAddress {
  readonly index: bigint;
  readonly subindex: bigint;
}

export const ACCOUNT_ADDRESS_LENGTH = 32;

const VERSION_BYTE = 1;
const ACCOUNT_TEXT = /^[1-9A-HJ-NP-Za-km-z]{50}$/;
const CONTRACT_TEXT = /^<\s*(\d{1,20})\s*,\s*(\d{1,20})\s*>$/;
const base58check = createBase58check(sha256);

// Base58Check takes longer than a short contract call, and the same few accounts come up again and again.
const REMEMBERED_ACCOUNTS = 4096;
const textByBytes = new Map<string, string>();
const bytesByText = new Map<string, Uint8Array>();

function remember<Value>(cache: Map<string, Value>, key: string, value: Value): Value {
  if (cache.size >= REMEMBERED_ACCOUNTS) cache.clear();
  cache.set(key, value);
  return value;
}

export function formatAccountAddress(address: Uint8Array): string {
  const key = toByteString(address);
  return (
    textByBytes.get(key) ??
    remember(textByBytes, key, base58check.encode(concatBytes([Uint8Array.of(VERSION_BYTE), address])))
  );
}

/** The 32 bytes of an address in Base58Check, or undefined for any other text. */
export function tryParseAccountAddress(text: string): Uint8Array | undefined {
  const known = bytesByText.get(text);
  if (known) return known.slice();
  if (!ACCOUNT_TEXT.test(text)) return undefined;
  try {
    const bytes = base58check.decode(text);
    if (bytes.length !== 1 + ACCOUNT_ADDRESS_LENGTH || bytes[0] !== VERSION_BYTE) return undefined;
    return remember(bytesByText, text, bytes.slice(1)).slice();
  } catch {
    return undefined;
  }
}

/** @throws InputError */
export function parseAccountAddress(text: string): Uint8Array {
  const address = tryParseAccountAddress(text);
  if (address) return address;
  const cause = ACCOUNT_TEXT.test(text) ? "its checksum or version byte is wrong" : "one has 50 Base58 characters";
  throw new InputError(`${quote(text)} is not a Concordium account address: ${cause}`);
}

export function formatContractAddress({ index, subindex }: ContractAddress): string {
  return `<${index},${subindex}>`;
}

/** Reads `<index,subindex>`, and gives undefined for any other text. */
export function tryParseContractAddress(text: string): ContractAddress | undefined {
  const match = CONTRACT_TEXT.exec(text);
  if (!match) return undefined;
  const [index, subindex] = [BigInt(match[1]), BigInt(match[2])];
  return (index | subindex) >> 64n === 0n ? { index, subindex } : undefined;
}

/** @throws InputError */
export function parseContractAddress(text: string): ContractAddress {
  const address = tryParseContractAddress(text);
  if (address) return address;
  throw new InputError(`${quote(text)} is not a Concordium contract address: write two 64-bit numbers, as in <0,0>`);
}
