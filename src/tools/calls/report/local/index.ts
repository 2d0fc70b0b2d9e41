import { readFileSync, statSync } from "node:fs";
import path from "node:path";
import { mergeFiles, type FileCoverage, type ModuleCoverage } from "../../profile/index.ts";
import type { CoveredFile } from "../index.ts";

/** Symbols can name any path, and its text goes into a page that people pass on. So only source files are read. */
const SOURCE_FILE = /\.(?:rs|c|cc|cpp|cxx|h|hh|hpp|go|zig)$/;
const LARGEST_SOURCE = 2 * 2 ** 20;
/** Cargo's own output lies this far below its crate, in target/TOOL/TARGET/release. */
const MOST_FOLDERS_UP = 4;

/** Finds the modules' own source. `foldersOf` gives places near which a module was built, the likeliest first. */
export function findSources(
  modules: readonly ModuleCoverage[],
  foldersOf: (module: ModuleCoverage) => string[],
): CoveredFile[] {
  const files = modules.flatMap((module) => module.files.map((file) => findSource(file, foldersOf(module))));
  return mergeFiles(files).sort((left, right) => (left.path < right.path ? -1 : 1));
}

function findSource(file: FileCoverage, folders: readonly string[]): CoveredFile {
  const nearby = folders.flatMap((folder) =>
    Array.from({ length: MOST_FOLDERS_UP + 1 }, (_, up) => path.resolve(folder, "../".repeat(up), file.name)),
  );
  const lastLine = file.lines.reduce((last, { line }) => Math.max(last, line), 0);
  for (const candidate of [...(path.isAbsolute(file.path) ? [file.path] : []), ...nearby]) {
    const text = SOURCE_FILE.test(candidate) ? readSource(candidate) : undefined;
    if (text !== undefined && text.split("\n").length >= lastLine) return { ...file, path: candidate, text };
  }
  return { ...file, text: undefined };
}

function readSource(file: string): string | undefined {
  try {
    const stats = statSync(file);
    return stats.isFile() && stats.size <= LARGEST_SOURCE ? readFileSync(file, "utf8") : undefined;
  } catch {
    return undefined;
  }
}
