// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- ambient modules cannot be imported
/// <reference path="./packages.d.ts" />
import { checkChoice, membersOf } from "../../../common/options.ts";
import { decodeModule, DEFAULT_LIMITS, examineModule, functionName, readBody, WASM_1 } from "../../../decode/index.ts";
import { WASM_2, type Module } from "../../../decode/index.ts";
import { bareWasm } from "../check/index.ts";
import { ownTree } from "./own-tree.ts";

/** A node in the form of `@webassemblyjs/ast`, whose `traverse` walks it. An instruction's byte is `loc.start.column`. */
export interface SyntaxNode {
  type: string;
  [field: string]: unknown;
}

/** `syntaxTree` returns this. */
export interface SyntaxTree {
  /** The parser is `webassemblyjs`, or `tollway` for a module which that one cannot read. */
  readonly parser: "webassemblyjs" | "tollway";
  /** The root is a `Program` whose `body` is one `Module`. */
  readonly root: SyntaxNode;
}

/** A tree of the parser's, with its instructions by their bytes. */
export interface Parsed {
  readonly root: SyntaxNode;
  readonly instructions: ReadonlyMap<number, SyntaxNode>;
}

const ANY_WASM = { owner: "Tollway", features: WASM_2, limits: DEFAULT_LIMITS };
/** Later features throw the parser off its place, and it then takes any bytes for a count. It is slow on large modules. */
const PARSER_READS = {
  owner: "the parser",
  features: { ...WASM_1, signExtension: true },
  limits: { ...DEFAULT_LIMITS, moduleBytes: 256 * 1024, locals: 1024, parameters: 64, nesting: 200 },
};
const MOST_LOCALS = 100_000;
const SECTIONS_THAT_IT_READS = ["name", "producers"];
const PLACED_LATE = new Set(["BlockInstruction", "LoopInstruction", "IfInstruction", "CallIndirectInstruction"]);
const CONSOLE_METHODS = ["log", "warn", "error"] as const;

/**
 * Returns the syntax tree of a module, with or without an envelope. By default an operator's name depends on the parser
 * that read the module, as `get_local` or `local.get`. With `names: "specification"` it is always the latter.
 * @throws InputError if the module is not valid.
 * @example
 * const { root } = await syntaxTree(code, { names: "specification" });
 */
export async function syntaxTree(
  code: Uint8Array,
  options: { readonly names?: "specification" } = {},
): Promise<SyntaxTree> {
  const { names } = membersOf(options, "the options of syntaxTree", ["names"]);
  if (names !== undefined) checkChoice(names, "names", ["specification"]);
  const module = decodeModule(bareWasm(code), ANY_WASM);
  const parsed = names === undefined ? await parse(module) : undefined;
  return parsed ? { parser: "webassemblyjs", root: parsed.root } : { parser: "tollway", root: ownTree(module) };
}

/** Of a validated module. Undefined where the parser fails, or does not find the instructions that are there. */
export async function parse(module: Module): Promise<Parsed | undefined> {
  const locals = module.functions.reduce((sum, { body }) => sum + (body?.localCount ?? 0), 0);
  if (locals > MOST_LOCALS || examineModule(module.bytes, PARSER_READS).problems.length > 0) return undefined;
  try {
    const [parser, ast] = await Promise.all([import("@webassemblyjs/wasm-parser"), import("@webassemblyjs/ast")]);
    const root = silently(() => parser.default.decode(withoutUncheckedSections(module), {}));
    const instructions = new Map<number, SyntaxNode>();
    let index = module.imports.filter(({ kind }) => kind === "function").length;
    ast.default.traverse(root, {
      Instruction: ({ node }) => void instructions.set(locate(node), node),
      Func: ({ node }) => rename(node, functionName(module, index++)),
    });
    return isComplete(module, instructions) ? { root, instructions } : undefined;
  } catch {
    return undefined;
  }
}

/** Validation does not look inside custom sections, so these get a name that the parser skips. */
function withoutUncheckedSections({ bytes, customSections }: Module): Uint8Array {
  const copy = new Uint8Array(bytes);
  for (const { name, end, bytes: contents } of customSections) {
    if (SECTIONS_THAT_IT_READS.includes(name)) copy[end - contents.length - 1] = "_".charCodeAt(0);
  }
  return copy;
}

function silently<Value>(work: () => Value): Value {
  const methods = Object.fromEntries(CONSOLE_METHODS.map((name) => [name, console[name]]));
  for (const name of CONSOLE_METHODS) console[name] = () => {};
  try {
    return work();
  } finally {
    Object.assign(console, methods);
  }
}

function rename(node: SyntaxNode, name: string | undefined): void {
  if (name !== undefined) node.name = { type: "Identifier", value: name };
}

/** Gives the byte of an instruction's opcode, and mends the place of those that the parser puts one byte later. */
function locate(node: SyntaxNode): number {
  const start = (node.loc as { start: { column: number } } | undefined)?.start;
  if (start && PLACED_LATE.has(node.type)) start.column--;
  return start?.column ?? -1;
}

/** An `else` has no node of its own. */
function isComplete(module: Module, instructions: Parsed["instructions"]): boolean {
  return module.functions.every(({ body }) =>
    (body ? readBody(module, body) : []).every(
      ({ operator, position }) => operator.name === "else" || instructions.has(position),
    ),
  );
}
