import { decodeUtf8Leniently } from "../common/bytes.ts";
import { InputError } from "../common/errors.ts";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

const CONTROL_CHARACTER = /[^\P{Cc}\t\n\r]/u;
/** Tools that add a byte-order mark do not always look for the one that is there. */
const LEADING_MARKS = /^\ufeff+/;
const STRETCH = 1024;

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

/** Finds the line and column of any offset in a text, without reading it all again for each. */
export class Lines {
  /** For each stretch of the text, the line that it starts in, and where that line starts. */
  private readonly marks: [line: number, lineStart: number][] = [[1, 0]];

  constructor(private readonly text: string) {}

  /** `line 3, column 14` */
  placeOf(offset: number): string {
    const { marks } = this;
    const stretch = Math.max(0, Math.floor(offset / STRETCH));
    while (marks.length <= stretch) marks.push(this.lineAt(marks.length - 1, marks.length * STRETCH));
    const [line, lineStart] = this.lineAt(stretch, offset);
    return `line ${line}, column ${offset - lineStart + 1}`;
  }

  private lineAt(stretch: number, offset: number): [line: number, lineStart: number] {
    const { text } = this;
    let [line, lineStart] = this.marks[stretch];
    for (let at = stretch * STRETCH; at < offset; at++) {
      if (text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n")) [line, lineStart] = [line + 1, at + 1];
    }
    return [line, lineStart];
  }
}

export function placeIn(text: string, offset: number): string {
  return new Lines(text).placeOf(offset);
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
