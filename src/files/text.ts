import { decodeUtf8Leniently } from "../common/bytes.ts";
import { InputError } from "../common/errors.ts";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

const CONTROL_CHARACTER = /[^\P{Cc}\t\n\r]/u;
/** Tools that add a byte-order mark do not always look for the one that is there. */
const LEADING_MARKS = /^\ufeff+/;

/**
 * Reads UTF-8 or UTF-16, with or without a byte-order mark.
 * @throws InputError with the line and column of the first bytes that are neither.
 */
export function decodeText(bytes: Uint8Array): string {
  const text = tryDecoding(bytes);
  if (text !== undefined) return text;
  const encoding = encodingOf(bytes);
  const lenient = encoding === "utf-8" ? decodeUtf8Leniently(bytes) : new TextDecoder(encoding).decode(bytes);
  const place = placeIn(lenient, lenient.indexOf("\ufffd"));
  throw new InputError(`${place}: this is not ${encoding.toUpperCase()} text. Save the file as UTF-8`);
}

/** For a file that may be binary. Gives undefined if it is. */
export function asText(bytes: Uint8Array): string | undefined {
  const text = tryDecoding(bytes);
  return text === undefined || CONTROL_CHARACTER.test(text) ? undefined : text;
}

/** `line 3, column 14` */
export function placeIn(text: string, offset: number): string {
  const breaks = /\r\n?|\n/g;
  let line = 1;
  let lineStart = 0;
  while (breaks.test(text) && breaks.lastIndex <= offset) [line, lineStart] = [line + 1, breaks.lastIndex];
  return `line ${line}, column ${offset - lineStart + 1}`;
}

function tryDecoding(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).replace(LEADING_MARKS, "");
  } catch {
    return undefined;
  }
}

/** Every format that is read here starts with an ASCII character, which in UTF-16 has one zero byte. */
function encodingOf([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}
