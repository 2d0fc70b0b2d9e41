import { encodeUtf8 } from "../common/bytes.ts";
import { InputError, messageOf } from "../common/errors.ts";
import { printable } from "../common/text.ts";
import { depthOf, unfoldBlocks } from "./nesting.ts";
import { withTodaysNames } from "./old-names.ts";

type Wabt = Awaited<ReturnType<typeof import("wabt")>>;
type Features = Parameters<Wabt["parseWat"]>[2];

/** Text that uses these is assembled too, so that the validator can refuse the proposal by name. */
const LATER_PROPOSALS = {
  exceptions: true,
  threads: true,
  function_references: true,
  tail_call: true,
  gc: true,
  memory64: true,
  multi_memory: true,
  extended_const: true,
  relaxed_simd: true,
};
const LONGEST_PROBLEM = 200;
/** wabt has the better error messages, but deep text overruns its small stack unnoticed, and it may then never end. */
const DEEPEST_FOR_WABT = 48;
const TOO_DEEP = "the text is too large or too deeply nested for the assembler. Give a binary module";

let loading: Promise<Wabt> | undefined;

/**
 * Turns Wasm text into a module with no name section. It does not validate. It takes the instructions' names of 2018 too.
 * @throws InputError with the line and column.
 */
export async function assemble(given: string): Promise<Uint8Array> {
  const text = withTodaysNames(given);
  return depthOf(text) > DEEPEST_FOR_WABT ? assembleDeep(text) : assembleShallow(text);
}

/** watr recurses only into parentheses, and on the JavaScript stack, whose end is an error. */
async function assembleDeep(text: string): Promise<Uint8Array> {
  const { compile } = await import("watr");
  try {
    return compile(unfoldBlocks(text));
  } catch (error) {
    const message = messageOf(error);
    if (/call stack|recursion/.test(message)) throw new InputError(TOO_DEEP);
    const place = / at (\d+):(\d+)$/.exec(message);
    const problem = printable(message.slice(0, place?.index).slice(0, LONGEST_PROBLEM));
    throw new InputError(place ? `line ${place[1]}, near column ${place[2]}: ${problem}` : problem);
  }
}

async function assembleShallow(text: string): Promise<Uint8Array> {
  if (!("WebAssembly" in globalThis)) {
    throw new InputError("the assembler for Wasm text needs WebAssembly, which is off here. Give a binary module");
  }
  const wabt = await (loading ??= import("wabt").then(({ default: load }) => load()));
  const source = encodeUtf8(text);
  try {
    return assembleWith(wabt, source, {});
  } catch (error) {
    const problem = describeFailure(error);
    if (problem !== undefined) return assembleLaterProposals(wabt, source, problem);
    // The assembler has run out of stack or memory, and cannot be used again.
    loading = undefined;
    throw new InputError(TOO_DEEP);
  }
}

function assembleLaterProposals(wabt: Wabt, source: Uint8Array, problem: string): Uint8Array {
  try {
    return assembleWith(wabt, source, LATER_PROPOSALS);
  } catch {
    throw new InputError(problem);
  }
}

function assembleWith(wabt: Wabt, source: Uint8Array, features: Features): Uint8Array {
  const module = wabt.parseWat("text", source, features);
  try {
    module.resolveNames();
    return module.toBinary({ write_debug_names: false }).buffer;
  } finally {
    module.destroy();
  }
}

function describeFailure(error: unknown): string | undefined {
  const message = messageOf(error);
  const found = /^text:(\d+):(\d+): error: (.*)$/m.exec(message);
  if (found) return `line ${found[1]}, column ${found[2]}: ${printable(found[3].slice(0, LONGEST_PROBLEM))}`;
  return /^\w+ failed/.test(message) ? printable(message.replace(/\s+/g, " ").slice(0, LONGEST_PROBLEM)) : undefined;
}
