import { base58 } from "@scure/base";
import { fromByteString, toHex } from "../../../common/bytes.ts";
import { signedOf, trap } from "../../../machine/index.ts";
import { CODE } from "../codes.ts";
import type { WavesFrame } from "../frame.ts";
import { integerValue, LARGEST_I64, SMALLEST_I64 } from "../values.ts";
import { WORK } from "../work.ts";
import { giveInteger, inEngine, type Body, type Imports } from "./define.ts";

/** The size of the buffer that the engine decodes Base58 into (`from_base58`). */
const BASE58_BUFFER = 132;
/** More digits than this, leading zeros aside, cannot fit that buffer. */
const BASE58_DIGITS = /^[1-9A-HJ-NP-Za-km-z]{0,181}$/;
const BASE58_ALPHABET = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";

function giveAscii(frame: WavesFrame, text: string): number {
  return frame.giveBytes(fromByteString(text));
}

const parseInteger: Body = (frame, address, length) => {
  const parts = /^([+-]?)0*(\d{1,19})$/.exec(frame.text(address, length));
  const value = parts && BigInt(parts[1] + parts[2]);
  return value === null || value < SMALLEST_I64 || value > LARGEST_I64 ? CODE.parse : giveInteger(frame, value);
};

const parseBoolean: Body = (frame, address, length) => {
  const value = ["false", "true"].indexOf(frame.text(address, length));
  return value < 0 ? CODE.parse : frame.giveWords(value);
};

const fromBase58: Body = (frame, address, length) => {
  const text = frame.text(address, length);
  const digits = text.replace(/^1+/, "");
  if (!BASE58_DIGITS.test(digits)) return CODE.base58;
  frame.run.spend(WORK.row + digits.length ** 2);
  const number = base58.decode(digits);
  if (number.length > BASE58_BUFFER) return CODE.base58;
  const bytes = new Uint8Array(text.length - digits.length + number.length);
  if (bytes.length > BASE58_BUFFER) trap(`base_58 got leading zeros that take the result past ${BASE58_BUFFER} bytes`);
  bytes.set(number, bytes.length - number.length);
  return frame.giveBytes(bytes);
};

const toBase58: Body = (frame, address, length) => {
  const bytes = frame.bytes(address, length);
  frame.run.spend(WORK.row + length ** 2);
  return giveAscii(frame, encodeBase58(bytes));
};

/** The engine takes any length, and `base58.encode` no more than 2,048 bytes. */
function encodeBase58(bytes: Uint8Array): string {
  let digits = "";
  for (let rest = BigInt(`0x0${toHex(bytes)}`); rest > 0n; rest /= 58n) {
    digits = BASE58_ALPHABET[Number(rest % 58n)] + digits;
  }
  const zeros = bytes.findIndex((byte) => byte !== 0);
  return "1".repeat(zeros < 0 ? bytes.length : zeros) + digits;
}

export const CONVERSIONS: Imports = {
  parse_int: inEngine("bytes -> code i64", parseInteger),
  parse_bool: inEngine("bytes -> code i32", parseBoolean),
  to_bytes: inEngine("i64 -> code bytes", (frame, low, high) => frame.giveBytes(integerValue(low, high), 1)),
  to_int: inEngine("bytes -> code i64", (frame, address, length) => {
    if (length !== 8) trap(`to_int takes 8 bytes, not ${length >>> 0}`);
    return frame.giveIntegerAt(frame.bytes(address, length), 0);
  }),
  to_string_int: inEngine("i64 -> code bytes", (frame, low, high) =>
    giveAscii(frame, String(high === low >> 31 ? low : signedOf(low, high))),
  ),
  to_string_bool: inEngine("i32 -> code bytes", (frame, flag) => giveAscii(frame, String(flag !== 0))),
  to_le_bytes: inEngine("bytes -> code bytes", (frame, address, length) =>
    frame.giveBytes(frame.bytes(address, length).slice().reverse()),
  ),
  base_58: inEngine("bytes -> code bytes", fromBase58),
  to_base_58_string: inEngine("bytes -> code bytes", toBase58),
};
