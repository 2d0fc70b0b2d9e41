import { DIRECT, translateFunction } from "../../../codegen/index.ts";
import { InputError } from "../../../common/errors.ts";
import { printable, quote, suggest } from "../../../common/text.ts";
import { functionName, readBody, type Instruction, type Module } from "../../../decode/index.ts";
import type { Program } from "../../../machine/index.ts";
import { definedBody } from "../../../meter/index.ts";
import { keepName, type Demangle } from "../../demangle/index.ts";
import { declarationsAfter, declarationsBefore } from "./declarations.ts";
import { instructionText, typeText } from "./operands.ts";
import { parse, type Parsed } from "./syntax-tree.ts";

export { syntaxTree, type SyntaxNode, type SyntaxTree } from "./syntax-tree.ts";

export interface ListingOptions {
  /** The generated JavaScript, in place of Wasm text. */
  readonly js?: boolean;
  /** Only the functions with this index or name, or else with this in their name. */
  readonly only?: string;
  readonly demangle?: Demangle;
}

export interface Segment {
  /** The byte of the module at which it starts. */
  readonly position: number;
  readonly gas: number;
}

export interface ListedFunction {
  readonly index: number;
  /** As the module has it, but demangled. In `text` it is made printable. */
  readonly name: string | undefined;
  readonly segments: readonly Segment[];
  readonly text: string;
}

export interface Listing {
  /** The lines of a whole module that stand around its functions. */
  readonly before: readonly string[];
  /** Each is written when it is asked for. */
  readonly functions: Iterable<ListedFunction>;
  readonly after: readonly string[];
}

/** Past these, the text would grow faster than the module. */
const DEEPEST_INDENT = 32;
const LONGEST_CALLEE_NAME = 160;

/**
 * A program as Wasm text, with names and gas in comments, or as JavaScript.
 * @throws InputError if `only` matches no function.
 */
export async function disassemble(program: Program, options: ListingOptions = {}): Promise<Listing> {
  const { js = false, only, demangle = keepName } = options;
  const module = program.original;
  const names = module.functions.map((_, index) => functionName(module, index)).map((name) => name && demangle(name));
  const chosen = choose(module, names, only);
  const writer = new FunctionWriter(program, names, js ? undefined : await parse(module));
  const functions = {
    *[Symbol.iterator]() {
      for (const index of chosen) yield writer.write(index, js);
    },
  };
  if (js || only !== undefined) return { before: [], functions, after: [] };
  return { before: ["(module", ...declarationsBefore(module)], functions, after: [...declarationsAfter(module), ")"] };
}

function choose(module: Module, names: readonly (string | undefined)[], only: string | undefined): number[] {
  const defined = [...module.functions.keys()].filter((index) => module.functions[index].body);
  if (only === undefined) return defined;
  const exported = module.exports.get(only);
  const tests: ((index: number) => boolean)[] = [
    (index) => String(index) === only,
    (index) => exported?.kind === "function" && exported.index === index,
    (index) => names[index] === only || functionName(module, index) === only,
    (index) => !/^\d+$/.test(only) && (names[index]?.includes(only) ?? false),
  ];
  const found = tests.map((test) => defined.filter(test)).find(({ length }) => length > 0);
  if (found) return found;
  const known = defined.flatMap((index) => names[index] ?? []);
  throw new InputError(`the module defines no function ${quote(only)}.${suggest(only, known)}`);
}

class FunctionWriter {
  constructor(
    private readonly program: Program,
    private readonly names: readonly (string | undefined)[],
    private readonly parsed: Parsed | undefined,
  ) {}

  write(index: number, js: boolean): ListedFunction {
    const name = this.names[index];
    const { charges, takenPrices } = pricesIn(this.program.metered.body(index).instructions);
    const segments = Array.from(charges, ([position, gas]) => ({ position, gas }));
    const title = `function ${index}${name ? `: ${printable(name)}` : ""}`;
    const text = js
      ? `// ${title}\n${translateFunction(this.program, index, DIRECT).trimEnd()}`
      : [`;; ${title}`, ...this.head(index), ...this.body(index, charges, takenPrices), ")"].join("\n");
    return { index, name, segments, text };
  }

  private head(index: number): string[] {
    const module = this.program.original;
    const locals = definedBody(module, index).locals.map(({ count, type }) => ` ${type}`.repeat(count));
    const start = ["(func", `(;${index};)`, ...typeText(module.functions[index].type)].join(" ");
    return locals.length === 0 ? [start] : [start, `  (local${locals.join("")})`];
  }

  private *body(index: number, charges: Map<number, number>, takenPrices: Map<number, number>): Iterable<string> {
    const module = this.program.original;
    let depth = 1;
    for (const instruction of readBody(module, definedBody(module, index))) {
      const { operator, position } = instruction;
      if (charges.has(position)) yield `${indent(depth)};; gas ${charges.get(position)}`;
      if (operator.name === "end" || operator.name === "else") depth--;
      if (depth === 0 && operator.name === "end") return;
      const text = instructionText(instruction, module, this.parsed?.instructions.get(position));
      const note = this.noteOn(instruction, takenPrices.get(position));
      yield `${indent(depth)}${text}${note ? ` ;; ${note}` : ""}`;
      if (operator.immediates === "block" || operator.name === "else") depth++;
    }
  }

  private noteOn({ operator, index }: Instruction, takenPrice: number | undefined): string {
    if (takenPrice) return `gas ${takenPrice} if taken`;
    if (operator.name === "call") return printable(this.names[index]?.slice(0, LONGEST_CALLEE_NAME) ?? "");
    const { sizePrices } = this.program.metered.tariff;
    const price = sizePrices[operator.name as keyof typeof sizePrices];
    return price ? `gas ${price.gas} for each ${price.per} in size` : "";
  }
}

/** By the byte of the instruction that each belongs to. */
function pricesIn(metered: readonly Instruction[]) {
  const charges = new Map<number, number>();
  const takenPrices = new Map<number, number>();
  metered.forEach(({ operator, position, index, second }, at) => {
    if (operator.name === "br_if" && second > 0) takenPrices.set(position, second);
    if (operator.name !== "charge") return;
    // A charge that shares its byte with the instruction before it belongs to what that one leads into.
    const isInside = metered[at - 1]?.position === position && metered[at - 1].operator.name !== "charge";
    const place = isInside ? metered[at + 1].position : position;
    const prices = isInside && place === position && metered[at - 1].operator.name === "if" ? takenPrices : charges;
    prices.set(place, (prices.get(place) ?? 0) + index);
  });
  return { charges, takenPrices };
}

function indent(depth: number): string {
  return "  ".repeat(Math.min(depth, DEEPEST_INDENT));
}
