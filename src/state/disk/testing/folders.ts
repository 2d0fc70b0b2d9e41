import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll } from "vitest";

/** Gives a function that names a new folder each time, below one that goes after the tests. */
export function freshFolders() {
  const root = mkdtempSync(path.join(tmpdir(), "tollway é "));
  afterAll(() => rmSync(root, { recursive: true }));
  let count = 0;
  return () => path.join(root, `store.${count++}`);
}
