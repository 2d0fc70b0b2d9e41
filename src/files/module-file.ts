import { base64nopad } from "@scure/base";
import { encodeUtf8, fromHex, toByteString, toHex } from "../common/bytes.ts";
import { InputError, messageOf, within } from "../common/errors.ts";
import { printable, quote } from "../common/text.ts";
import { assemble } from "./assemble.ts";
import { asText, decodeText, placeIn } from "./text.ts";

interface Spelling {
  readonly name: string;
  /** What may stand before the digits. */
  readonly prefix: RegExp;
  readonly stray: RegExp;
  decode(digits: string): Uint8Array;
}

const SPELLINGS: readonly Spelling[] = [
  { name: "hex", prefix: /^\s*"?(0x)?/i, stray: /[^0-9a-f\s]/i, decode: fromHex },
  { name: "Base64", prefix: /^\s*"?(base64:|data:[\w/-]*;base64,)?/, stray: /[^\w+/\s-]/, decode: fromBase64 },
];
/** Wasm's first four bytes, alone or after an envelope's version and length. */
const MODULE_START = /^(.{8}|.{16})?0061736d/;
/** Enough for those twelve bytes in either spelling. */
const START_DIGITS = 24;

/** Files that are often given by mistake, by how they start, with what to do. */
const WRAPPINGS: readonly (readonly [start: string, advice: string])[] = [
  ["version https://git-lfs", "this is a Git LFS pointer, and not the file itself. Run `git lfs pull`"],
  ["\x1f\x8b\x08", "this is compressed with gzip. Unpack it first"],
  ["PK\x03\x04", "this is a zip archive. Unpack it first"],
];

/** Tells whether a file is binary Wasm, with or without an envelope. */
export function isBinaryModule(bytes: Uint8Array): boolean {
  return MODULE_START.test(toHex(bytes.subarray(0, 12)));
}

/**
 * The module in a file, which may be binary, Wasm text, hex or Base64. What is none of these is given back as it is,
 * for a validator to refuse.
 */
export async function moduleFromFile(name: string, bytes: Uint8Array): Promise<Uint8Array> {
  within(name, () => refuseWrapping(bytes));
  const isNamedText = /\.wat$/i.test(name) && !isBinaryModule(bytes);
  const text = isNamedText ? within(name, () => decodeText(bytes)) : asText(bytes);
  if (text === undefined) return bytes;
  const spelling = SPELLINGS.find((each) => startsModule(text, each));
  if (spelling) return within(name, () => decodeDigits(text, spelling));
  if (!isNamedText && !/^\s*(\(|;;)/.test(text)) return bytes;
  return assemble(text).catch((error: unknown) => {
    throw new InputError(`${printable(name)}: ${messageOf(error)}`);
  });
}

/** A schema, an ABI or the like: binary as it is, and text as UTF-8 with no byte-order mark. */
export function dataFromFile(bytes: Uint8Array): Uint8Array {
  refuseWrapping(bytes);
  const text = asText(bytes);
  return text === undefined ? bytes : encodeUtf8(text);
}

function refuseWrapping(bytes: Uint8Array): void {
  const start = toByteString(bytes.subarray(0, 32));
  const found = WRAPPINGS.find(([signature]) => start.startsWith(signature));
  if (found) throw new InputError(found[1]);
}

function startsModule(text: string, { prefix, decode }: Spelling): boolean {
  const start = text
    .replace(prefix, "")
    .slice(0, 200)
    .replace(/[\s="]/g, "");
  try {
    return MODULE_START.test(toHex(decode(start.slice(0, Math.min(START_DIGITS, start.length & ~3)))));
  } catch {
    return false;
  }
}

function decodeDigits(text: string, { name, prefix, stray, decode }: Spelling): Uint8Array {
  const start = prefix.exec(text)?.[0].length ?? 0;
  const digits = text
    .slice(start)
    .trimEnd()
    .replace(/"$/, "")
    .replace(/=?\s?\s?=$/, "");
  const offset = digits.search(stray);
  if (offset >= 0) throw new InputError(`${placeIn(text, start + offset)}: ${quote(digits[offset])} is not ${name}`);
  try {
    return decode(digits.replace(/\s+/g, ""));
  } catch {
    throw new InputError(`${placeIn(text, start + digits.length)}: the ${name} ends in the middle of a byte`);
  }
}

function fromBase64(digits: string): Uint8Array {
  return base64nopad.decode(digits.replaceAll("-", "+").replaceAll("_", "/"));
}
