// Text as Go's standard library treats it. A Go string is bytes, so these take and give byte strings.
import { encodeUtf8, fromByteString, decodeUtf8Leniently, toByteString } from "../../../common/bytes.ts";

const NON_ASCII = /[\x80-\uffff]/;
/** One well-formed character of two to four bytes. */
const WIDE_CHARACTER = [
  /[\xc2-\xdf][\x80-\xbf]/,
  /(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]/,
  /(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}/,
]
  .map(({ source }) => source)
  .join("|");
const WIDE_OR_STRAY = new RegExp(`${WIDE_CHARACTER}|[\\x80-\\xff]`, "g");
const ESCAPABLE = /[^ !#-%'-;=?-[\]-\x7f]/;
const WIDE_OR_ESCAPABLE = new RegExp(`${WIDE_CHARACTER}|${ESCAPABLE.source}`, "g");
const REPLACEMENT_CHARACTER = "\xef\xbf\xbd";

/** What Go's JSON encoder writes for each byte that it does not copy, and for the two separators of JavaScript. */
const ESCAPES = new Map<string, string>([
  ...Array.from({ length: 256 }, (_, byte): [string, string] => [
    String.fromCharCode(byte),
    byte < 0x80 ? `\\u${byte.toString(16).padStart(4, "0")}` : "\\ufffd",
  ]),
  ...[...'"\\\b\f\n\r\t'].map((character): [string, string] => [character, JSON.stringify(character).slice(1, -1)]),
  ["\xe2\x80\xa8", "\\u2028"],
  ["\xe2\x80\xa9", "\\u2029"],
]);

export function bytesOfText(text: string): string {
  return NON_ASCII.test(text) ? toByteString(encodeUtf8(text)) : text;
}

/** Go gives one U+FFFD for each byte of a broken character, where the web's decoders give one for all. */
export function textOfBytes(bytes: string): string {
  if (!NON_ASCII.test(bytes)) return bytes;
  const mended = bytes.replace(WIDE_OR_STRAY, (found) => (found.length > 1 ? found : REPLACEMENT_CHARACTER));
  return decodeUtf8Leniently(fromByteString(mended));
}

/** `strings.ToLower`, which maps one character to one, whatever stands beside it. */
export function toLower(bytes: string): string {
  if (!NON_ASCII.test(bytes)) return bytes.toLowerCase();
  return bytesOfText(textOfBytes(bytes).replaceAll("İ", "i").replaceAll("Σ", "σ").toLowerCase());
}

/** A JSON string without its quotes. */
export function escapeJson(bytes: string): string {
  return ESCAPABLE.test(bytes) ? bytes.replace(WIDE_OR_ESCAPABLE, (found) => ESCAPES.get(found) ?? found) : bytes;
}

/** `strconv.ParseInt` in base 10, for 64 bits. */
export function parseInt64(text: string): bigint | undefined {
  if (!/^[+-]?\d+$/.test(text)) return undefined;
  const short = text.length > 20 ? text.replace(/^([+-]?)0+(?=\d)/, "$1") : text;
  if (short.length > 20) return undefined;
  const value = BigInt(short);
  return BigInt.asIntN(64, value) === value ? value : undefined;
}
