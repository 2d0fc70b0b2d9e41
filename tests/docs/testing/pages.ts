// Reads the pages of the documentation. CONTRIBUTING.md says what the word after a fence's language means.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";

export const ROOT = path.join(import.meta.dirname, "../../..");

const inFolder = (folder, wanted) =>
  readdirSync(path.join(ROOT, folder), { recursive: true })
    .filter((name) => wanted.test(name) && !/node_modules|target/.test(name))
    .map((name) => path.join(folder, name));

/** These are the pages that the package ships. */
export const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...inFolder("docs", /\.md$/),
  ...inFolder("examples", /README\.md$/),
];

export const textOf = (page) => readFileSync(path.join(ROOT, page), "utf8");

/** An `output` block is given as the `output` of the block before it. */
export function blocksOf(page) {
  const text = textOf(page);
  const blocks = [];
  for (const { 1: language, 2: mode, 3: code, index } of text.matchAll(/^```(\S*) *(.*)\n((?:.*\n)*?)```$/gm)) {
    const place = `${page}:${text.slice(0, index).split("\n").length}`;
    if (language !== "output") blocks.push({ language, mode, code, place, file: /^file=(\S+)$/.exec(mode)?.[1] });
    else if (blocks.length > 0 && !("output" in blocks.at(-1))) blocks.at(-1).output = code;
    else throw new Error(`${place}: an output block must follow the block that prints it`);
  }
  return blocks;
}

export const isProgram = ({ language, mode }) => ["js", "ts"].includes(language) && mode === "";
export const isCommand = ({ language, mode }) => language === "sh" && ["", "server", "fails"].includes(mode);

/** What a page shows must be all that is printed. An ellipsis stands for any text in a line, or alone for any lines. */
export function patternOf(output) {
  const escaped = (part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const lineOf = (line) =>
    line.trim() === "…" ? "(?:.*\\n)*?" : `${line.trimEnd().split("…").map(escaped).join(".*")} *\\n`;
  return new RegExp(`^${output.trimEnd().split("\n").map(lineOf).join("")}\\s*$`);
}
