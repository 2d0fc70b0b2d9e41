import { findNodeAtLocation, parseTree, type Node } from "jsonc-parser";
import { InputError, within } from "../common/errors.ts";
import { parseJson, type Json } from "../common/json.ts";
import { printable } from "../common/text.ts";
import { decodeText, placeIn } from "./text.ts";

export type JsonPath = readonly (string | number)[];

/** A JSON file as a person saved it, which can say where each of its values stands. */
export class JsonFile {
  readonly value: Json;
  private readonly text: string;
  /** Built only when a place is asked for. */
  private tree: Node | undefined;

  constructor(
    readonly name: string,
    bytes: Uint8Array,
  ) {
    this.text = within(name, () => decodeText(bytes));
    this.value = within(name, () => parseJson(this.text, { relaxed: true }));
  }

  /** Of an object, in the order they were written. */
  keysOf(path: JsonPath): string[] {
    return this.nodeAt(path)?.children?.map((member) => member.children?.[0].value) ?? [];
  }

  /** `scenario.json: line 3, column 14` */
  placeOf(path: JsonPath): string {
    return `${printable(this.name)}: ${placeIn(this.text, this.offsetOf(path))}`;
  }

  error(path: JsonPath, problem: string): InputError {
    return new InputError(`${this.placeOf(path)}: ${problem}`);
  }

  /** Of a member's key or a list's item, or else of the nearest thing around it. */
  private offsetOf(path: JsonPath): number {
    const node = this.nodeAt(path);
    if (!node) return path.length === 0 ? 0 : this.offsetOf(path.slice(0, -1));
    return node.parent?.type === "property" ? node.parent.offset : node.offset;
  }

  private nodeAt(path: JsonPath): Node | undefined {
    this.tree ??= parseTree(this.text, [], { allowTrailingComma: true });
    return this.tree && findNodeAtLocation(this.tree, [...path]);
  }
}
