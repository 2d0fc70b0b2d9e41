import { readFunctionNames } from "./names.ts";
import { Finding } from "./problems.ts";
import { Reader } from "./reader.ts";

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const CUSTOM = 0;

/** The contents of a module's sections, which nothing has validated. */
export interface Outline {
  readonly sections: ReadonlyMap<number, Uint8Array>;
  readonly customSections: ReadonlyMap<string, Uint8Array>;
  /** Reads the name section. */
  functionNames(): Map<number, string>;
}

/** Returns undefined for bytes that cannot be cut into sections. */
export function outlineOf(bytes: Uint8Array): Outline | undefined {
  if (HEADER.some((byte, at) => bytes[at] !== byte)) return undefined;
  const [sections, customSections] = [new Map<number, Uint8Array>(), new Map<string, Uint8Array>()];
  try {
    for (const reader = new Reader(bytes, HEADER.length); reader.remaining > 0;) {
      const [id, content] = [reader.byte(), reader.sized()];
      if (id === CUSTOM) customSections.set(content.name(), content.rest());
      else sections.set(id, content.rest());
    }
  } catch (error) {
    if (error instanceof Finding) return undefined;
    throw error;
  }
  return { sections, customSections, functionNames: () => readFunctionNames(customSections.get("name"), new Map()) };
}
