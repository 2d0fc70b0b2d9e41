import { visit, type JSONVisitor } from "jsonc-parser";
import { InputError, within } from "../common/errors.ts";
import { parseJson, type Json } from "../common/json.ts";
import { printable } from "../common/text.ts";
import { decodeText, Lines } from "./text.ts";

export type JsonPath = readonly (string | number)[];

/** A JSON file as a person saved it, which can say where each of its values stands. */
export class JsonFile {
  readonly value: Json;
  private readonly text: string;
  /** These are built only when a place is asked for. */
  private top: Part | undefined;
  private lines: Lines | undefined;

  constructor(
    readonly name: string,
    bytes: Uint8Array,
  ) {
    this.text = within(name, () => decodeText(bytes));
    this.value = within(name, () => parseJson(this.text, { relaxed: true }));
  }

  /** Of an object, in the order they were written. */
  keysOf(path: JsonPath): string[] {
    return [...this.partAt(path).members().keys()].map(String);
  }

  /** `scenario.json: line 3, column 14` */
  placeOf(path: JsonPath): string {
    this.lines ??= new Lines(this.text);
    return `${printable(this.name)}: ${this.lines.placeOf(this.partAt(path).offset)}`;
  }

  error(path: JsonPath, problem: string): InputError {
    return new InputError(`${this.placeOf(path)}: ${problem}`);
  }

  /** Where the path leads nowhere, it returns the nearest thing around it. */
  private partAt(path: JsonPath): Part {
    let part = (this.top ??= partsIn(this.text, 0, this.text.length, 0).get(0) as Part);
    for (const key of path) {
      const member = part.members().get(key);
      if (!member) break;
      part = member;
    }
    return part;
  }
}

/** One value in a text. Its members are found only when asked for, since a tree of a large file would fill the heap. */
class Part {
  end = 0;
  private found: Map<string | number, Part> | undefined;

  /** `offset` is that of the key of a member, or else the value's own `start`. */
  constructor(
    private readonly text: string,
    readonly offset: number,
    private readonly start: number,
  ) {}

  members(): Map<string | number, Part> {
    return (this.found ??= partsIn(this.text, this.start, this.end, 1));
  }
}

/** Returns the values that lie `wanted` levels deep in a stretch of the text, by key or index. */
function partsIn(text: string, start: number, end: number, wanted: number): Map<string | number, Part> {
  const parts = new Map<string | number, Part>();
  let [depth, key, last] = [0, undefined as [name: string, offset: number] | undefined, new Part(text, 0, 0)];
  const begin = (offset: number): void => {
    if (depth++ === wanted)
      parts.set(key?.[0] ?? parts.size, (last = new Part(text, start + (key?.[1] ?? offset), start + offset)));
  };
  const finish = (offset: number, length: number): void => {
    if (--depth === wanted) last.end = start + offset + length;
  };
  const visitor: JSONVisitor = {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectEnd: finish,
    onArrayEnd: finish,
    onObjectProperty(name, offset) {
      if (depth === wanted) key = [name, offset];
    },
    onLiteralValue(_value, offset, length) {
      begin(offset);
      finish(offset, length);
    },
  };
  visit(text.slice(start, end), visitor, { allowTrailingComma: true });
  return parts;
}
