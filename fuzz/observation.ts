import { isReferenceType, type ValueType } from "../src/decode/index.ts";
import { Callable, wordCount, type TrapKind, type Word } from "../src/machine/index.ts";
import { floatOf } from "./numbers.ts";

type Facts = Readonly<Record<string, string>>;

/** What can be seen after a call, by name. */
export interface Observation {
  /** What V8 shows too. */
  readonly portable: Facts;
  /** What only our engines show: gas, trap stacks, and the bits of a NaN that leaves the module. */
  readonly exact?: Facts;
  /** Not a copy. Absent where it is unspecified. */
  readonly memory: Uint8Array | undefined;
}

/** V8 has one message for each of these pairs. */
const MERGED_TRAPS: Partial<Record<TrapKind, TrapKind>> = { conversion: "overflow", signature: "null-function" };

export function portableTrap(kind: TrapKind): string {
  return `trapped: ${MERGED_TRAPS[kind] ?? kind}`;
}

function showWord(word: unknown): string {
  if (word instanceof Callable) return `function ${word.index}`;
  // V8 names each function by its index.
  if (typeof word === "function") return `function ${word.name}`;
  return Object.is(word, -0) ? "-0" : String(word);
}

export function showWords(words: readonly Word[]): string {
  return words.map(showWord).join(" ");
}

/** Shows every NaN alike, since JavaScript does not keep their bits. */
export function showValues(types: readonly ValueType[], words: readonly Word[]): string {
  let [text, next] = ["", 0];
  for (const type of types) {
    const [low, high] = [words[next], wordCount(type) === 2 ? words[next + 1] : 0];
    next += wordCount(type);
    if (type === "f32" || type === "f64") text += `${showWord(floatOf(type, low as number, high as number))} `;
    else text += isReferenceType(type) || type === "i32" ? `${showWord(low)} ` : `${showWord(high)}:${showWord(low)} `;
  }
  return text;
}

/** The first thing that differs, as `what: found, not expected`. */
export function firstDifference(found: Observation, expected: Observation): string | undefined {
  return (
    factDifference(found.portable, expected.portable) ??
    (found.exact && expected.exact && factDifference(found.exact, expected.exact)) ??
    (found.memory && expected.memory && memoryDifference(found.memory, expected.memory))
  );
}

function factDifference(found: Facts, expected: Facts): string | undefined {
  for (const name in expected) {
    if (found[name] === expected[name]) continue;
    const [left, right] = [String(found[name]).split("\n"), expected[name].split("\n")];
    let line = 0;
    while (left[line] === right[line]) line++;
    return `${name}: [${left[line]}], not [${right[line]}]${line > 0 ? ` at entry ${line}` : ""}`;
  }
  return undefined;
}

function memoryDifference(found: Uint8Array, expected: Uint8Array): string | undefined {
  if (Buffer.compare(found, expected) === 0) return undefined;
  if (found.length !== expected.length) return `memory: ${found.length} bytes, not ${expected.length}`;
  const address = found.findIndex((byte, index) => byte !== expected[index]);
  return `memory: ${found[address]}, not ${expected[address]}, at address ${address}`;
}
