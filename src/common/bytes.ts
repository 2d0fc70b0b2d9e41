import { hex } from "@scure/base";
import { InputError } from "./errors.ts";
import { quote } from "./text.ts";

export const NO_BYTES: Uint8Array = new Uint8Array(0);

const encoder = new TextEncoder();
const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const lenientDecoder = new TextDecoder("utf-8", { ignoreBOM: true });
const CHARACTERS_PER_CHUNK = 1024;

export function toHex(bytes: Uint8Array): string {
  return hex.encode(bytes);
}

/** Reads hex in either case, with or without `0x`. */
export function fromHex(text: string): Uint8Array {
  const digits = text.trim().replace(/^0x/i, "");
  const stray = digits.search(/[^0-9a-f]/i);
  if (stray >= 0) throw new InputError(`${quote(digits[stray])} at position ${stray + 1} is not a hex digit`);
  if (digits.length % 2 === 1)
    throw new InputError(`hex needs an even number of digits, and this has ${digits.length}`);
  return hex.decode(digits);
}

export function encodeUtf8(text: string): Uint8Array {
  return encoder.encode(text);
}

/** Gives undefined for bytes that are not UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return strictDecoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Puts U+FFFD in place of bytes that are not UTF-8. */
export function decodeUtf8Leniently(bytes: Uint8Array): string {
  return lenientDecoder.decode(bytes);
}

/** One character for each byte. Such strings serve as map keys, and sort as their bytes do. */
export function toByteString(bytes: Uint8Array): string {
  let text = "";
  for (let start = 0; start < bytes.length; start += CHARACTERS_PER_CHUNK) {
    const chunk = bytes.length <= CHARACTERS_PER_CHUNK ? bytes : bytes.subarray(start, start + CHARACTERS_PER_CHUNK);
    text += Reflect.apply(String.fromCharCode, null, chunk);
  }
  return text;
}

export function fromByteString(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

export function equalBytes(left: Uint8Array, right: Uint8Array): boolean {
  if (left.length !== right.length) return false;
  for (let index = 0; index < left.length; index++) if (left[index] !== right[index]) return false;
  return true;
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
