// Follows the nesting of Wasm text without recursion. What is malformed is left for the assembler to report.
import { InputError } from "../common/errors.ts";

/** Of blocks and parentheses together. */
const DEEPEST_TEXT = 50_000;
const OPENS_BLOCK = new Set(["block", "loop", "if", "try", "try_table"]);
const CLOSES_BLOCK = new Set(["end", "delegate"]);

/** A word or a parenthesis. An opening one is given as `(` and the word after it, at its own place. */
type Token = readonly [word: string, at: number];

/** @throws InputError past the limit. */
export function depthOf(text: string): number {
  const open: ("flat" | "folded")[] = [];
  let deepest = 0;
  for (const [word] of tokensOf(text)) {
    if (word.startsWith("(")) open.push("folded");
    else if (OPENS_BLOCK.has(word)) open.push("flat");
    else if (word === ")") open.length = Math.max(open.lastIndexOf("folded"), 0);
    else if (CLOSES_BLOCK.has(word) && open.at(-1) === "flat") open.pop();
    deepest = Math.max(deepest, open.length);
    if (deepest > DEEPEST_TEXT) {
      throw new InputError(`the text nests deeper than the limit of ${DEEPEST_TEXT} levels. Give a binary module`);
    }
  }
  return deepest;
}

/** Writes `(block ...)` and `(loop ...)` in flat form, unless they lie within another folded instruction. */
export function unfoldBlocks(text: string): string {
  const open: ("function" | "unfolded" | "other")[] = [];
  const pieces: string[] = [];
  let copied = 0;
  const replace = (at: number, replacement: string): void => {
    pieces.push(text.slice(copied, at), replacement);
    copied = at + 1;
  };
  for (const [word, at] of tokensOf(text)) {
    if ((word === "(block" || word === "(loop") && (open.at(-1) ?? "other") !== "other") {
      open.push("unfolded");
      replace(at, " ");
    } else if (word.startsWith("(")) open.push(word === "(func" ? "function" : "other");
    else if (word === ")" && open.pop() === "unfolded") replace(at, " end ");
  }
  return pieces.join("") + text.slice(copied);
}

export function* tokensOf(text: string): Generator<Token> {
  const pattern = /;;[^\n]*|\(;|"|\)|\(\s*[^\s()";]*|[^\s()";]+/g;
  for (let found = pattern.exec(text); found; found = pattern.exec(text)) {
    const [word] = found;
    if (word === '"') pattern.lastIndex = endOfString(text, pattern.lastIndex);
    else if (word === "(;") pattern.lastIndex = endOfComment(text, pattern.lastIndex);
    else if (!word.startsWith(";;")) yield [word.replace(/\s+/, ""), found.index];
  }
}

function endOfString(text: string, start: number): number {
  let at = start;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return at + 1;
}

function endOfComment(text: string, start: number): number {
  const pattern = /\(;|;\)/g;
  pattern.lastIndex = start;
  for (let open = 1; open > 0;) {
    const found = pattern.exec(text);
    if (!found) return text.length;
    open += found[0] === "(;" ? 1 : -1;
  }
  return pattern.lastIndex;
}
