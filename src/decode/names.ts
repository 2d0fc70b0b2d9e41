import { printable } from "../common/text.ts";
import { Finding } from "./problems.ts";
import { Reader } from "./reader.ts";
import type { Module } from "./types.ts";

const FUNCTION_NAMES = 1;
const LONGEST_NAME_IN_MESSAGE = 200;
const namesByModule = new WeakMap<Module, Map<number, string>>();

/** A function's name from the name section, or else the one that it is exported or imported under. */
export function functionName(module: Module, index: number): string | undefined {
  let names = namesByModule.get(module);
  if (!names) namesByModule.set(module, (names = collectNames(module)));
  return names.get(index);
}

/** As messages have it: `function 12 (price_of)`. */
export function describeFunction(module: Module, index: number): string {
  const name = functionName(module, index)?.slice(0, LONGEST_NAME_IN_MESSAGE);
  return name ? `function ${index} (${printable(name)})` : `function ${index}`;
}

function collectNames(module: Module): Map<number, string> {
  const names = new Map<number, string>();
  for (const { kind, index, name } of [...[...module.exports.values()].reverse(), ...module.imports]) {
    if (kind === "function") names.set(index, name);
  }
  return readFunctionNames(module.customSections.find(({ name }) => name === "name")?.bytes, names);
}

/** Adds those of a name section to `names`, and returns that. */
export function readFunctionNames(section: Uint8Array | undefined, names: Map<number, string>): Map<number, string> {
  try {
    if (section) readNameSection(new Reader(section), names);
  } catch (error) {
    // A fault in a custom section does not make a module invalid, so keep the names read so far.
    if (!(error instanceof Finding)) throw error;
  }
  return names;
}

function readNameSection(reader: Reader, names: Map<number, string>): void {
  while (reader.remaining > 0) {
    const [id, part] = [reader.byte(), reader.sized()];
    if (id !== FUNCTION_NAMES) continue;
    for (let left = part.count(); left > 0; left--) names.set(part.unsigned(), part.name());
  }
}
