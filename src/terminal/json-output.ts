import { stringifyJson } from "../common/json.ts";
import { print } from "./output.ts";

/** JSON lets these stand in a string as they are, and a terminal may act on them. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

/** On one line. */
export function printJson(value: unknown): Promise<void> {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return print(stringifyJson(value).replace(UNPRINTABLE, (character) => character.split("").map(escape).join("")));
}
