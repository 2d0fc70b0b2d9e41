import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll } from "vitest";

/** What follows `node` to run the command from its source. */
export const TOLLWAY = ["--import", "tsx", path.join(import.meta.dirname, "..", "main.ts")];

export function tollway(...words) {
  return new Promise((resolve) => {
    execFile(process.execPath, [...TOLLWAY, ...words], { maxBuffer: 2 ** 28 }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** Gives a function that writes a file into a folder with a space and an accent, which goes after the tests. */
export function scratchFolder() {
  const folder = mkdtempSync(path.join(tmpdir(), "tollway é "));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, contents) => {
    writeFileSync(path.join(folder, name), contents);
    return path.join(folder, name);
  };
}
