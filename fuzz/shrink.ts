import { checkCase, type Case, type CheckOptions } from "./check.ts";
import type { Setup } from "./setup.ts";
import { assemble, disassemble, writeCase } from "./text.ts";

/** An S-expression. */
type Tree = string | Tree[];

const TOKEN = /\(;.*?;\)|;;.*|"(?:[^"\\]|\\.)*"|[()]|[^\s()]+/g;
const SIMPLE_VALUES = ["i32", "i64", "f32", "f64"].flatMap((type) =>
  [0, 1].map((value) => [`${type}.const`, `${value}`]),
);
const DECLARATIONS = new Set(["param", "result", "type", "mut", "export", "local"]);
const LINE_WIDTH = 100;

const kindOf = (failure: string | undefined): string | undefined => failure?.split(":")[0];

/** Cuts a failing case down for as long as it fails in the same way, and gives the text of its file. */
export function shrink(failing: Case, failure: string, seconds: number, options: CheckOptions = {}): string {
  const shrinker = new Shrinker(failing, failure, Date.now() + 1000 * seconds, { timeoutMs: 2_000, ...options });
  return shrinker.run();
}

class Shrinker {
  private root: Tree[] = [];

  constructor(
    private best: Case,
    private failure: string,
    private readonly deadline: number,
    private readonly options: CheckOptions,
  ) {}

  run(): string {
    const text = attempt(() => disassemble(this.best.bytes));
    if (text !== undefined) this.root = parse(text);
    if (text === undefined || !this.stillFails()) return writeCase(this.best, this.failure);
    this.simplifySetup();
    for (let size = Infinity; this.best.bytes.length < size; this.shrinkList(this.root)) size = this.best.bytes.length;
    this.simplifySetup();
    return writeCase(this.best, this.failure, print(this.root, ""));
  }

  private simplifySetup(): void {
    const attemptWith = (change: Partial<Setup>): boolean => this.stillFails({ ...this.best.setup, ...change });
    for (const change of [{ audit: false }, { limits: {} }, { rules: "standard" }]) attemptWith(change);
    for (const name of Object.keys(this.best.setup.translator)) {
      attemptWith({
        translator: Object.fromEntries(Object.entries(this.best.setup.translator).filter(([key]) => key !== name)),
      });
    }
  }

  private shrinkList(list: Tree[]): void {
    for (let count = list.length >> 1; count >= 1; count >>= 1) {
      for (let at = list.length - count; at >= 1; at -= count) {
        if (list.slice(at, at + count).every((item) => Array.isArray(item))) this.replace(list, at, count, []);
      }
    }
    for (let at = 1; at < list.length && Date.now() < this.deadline; at++) {
      while (list !== this.root && replacementsOf(list[at]).some((items) => this.replace(list, at, 1, items)));
      const item = list[at];
      if (Array.isArray(item)) this.shrinkList(item);
    }
  }

  /** Keeps the change if the case still fails. */
  private replace(list: Tree[], at: number, count: number, items: Tree[]): boolean {
    if (Date.now() > this.deadline) return false;
    const removed = list.splice(at, count, ...items);
    if (this.stillFails()) return true;
    list.splice(at, items.length, ...removed);
    return false;
  }

  private stillFails(setup = this.best.setup): boolean {
    const bytes = attempt(() => assemble(flat(this.root)));
    const failure = bytes && checkCase({ bytes, setup }, this.options);
    if (!bytes || !failure || kindOf(failure) !== kindOf(this.failure)) return false;
    [this.best, this.failure] = [{ bytes, setup }, failure];
    return true;
  }
}

/** What may stand in for an instruction: its operands or body, one of them, or a constant. */
function replacementsOf(tree: Tree): Tree[][] {
  if (!Array.isArray(tree) || DECLARATIONS.has(tree[0] as string)) return [];
  const inner = instructionsOf(tree);
  const arms = inner.filter(([head]) => head === "then" || head === "else").map(instructionsOf);
  const constants = `${tree[0]}`.endsWith(".const") ? [] : SIMPLE_VALUES.map((value) => [[...value]]);
  const single = inner.length > 1 && inner.length < 5 ? inner.map((item) => [item]) : [];
  return [inner, ...arms, ...single, ...constants];
}

function instructionsOf(list: Tree[]): Tree[][] {
  return list.filter((item): item is Tree[] => Array.isArray(item) && !DECLARATIONS.has(item[0] as string));
}

/** wabt throws at whatever it cannot read. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function parse(text: string): Tree[] {
  const open: Tree[][] = [[]];
  for (const [token] of text.matchAll(TOKEN)) {
    if (token.startsWith("(;") || token.startsWith(";;")) continue;
    const item = token === ")" ? (open.pop() as Tree[]) : token;
    if (token === "(") open.push([]);
    else open[open.length - 1].push(item);
  }
  return open[0][0] as Tree[];
}

function flat(tree: Tree): string {
  return Array.isArray(tree) ? `(${tree.map(flat).join(" ")})` : tree;
}

function print(tree: Tree, indent: string): string {
  const line = flat(tree);
  if (!Array.isArray(tree) || indent.length + line.length <= LINE_WIDTH || indent.length > LINE_WIDTH / 2) return line;
  const parts = tree.map((item) => (Array.isArray(item) ? `\n${indent}  ${print(item, `${indent}  `)}` : ` ${item}`));
  return `(${parts.join("").slice(1)})`;
}
