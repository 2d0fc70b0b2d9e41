// LMDB keeps a writer off the pages that a reader needs by listing the reader in a file of locks. A reader that cannot
// be listed would have its pages overwritten, and crash. So it reads a copy instead.
import { constants, copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { storeError } from "./errors.ts";
import { lastCommitOf } from "./file-check.ts";

const ATTEMPTS = 3;

/**
 * Copies the file into a temporary folder. The copy is whole if no write ended meanwhile, since a write that is under
 * way touches only free pages. `obstacle` says why the file itself cannot be read.
 */
export function privateCopyOf(folder: string, file: string, obstacle: string): { file: string; remove(): void } {
  const scratch = mkdtempSync(path.join(tmpdir(), "tollway-reader-"));
  const copy = {
    file: path.join(scratch, "state.mdb"),
    remove: () => rmSync(scratch, { recursive: true, force: true }),
  };
  try {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const before = lastCommitOf(folder, file);
      rmSync(copy.file, { force: true });
      copyFileSync(file, copy.file, constants.COPYFILE_FICLONE);
      if (lastCommitOf(folder, file).equals(before)) return copy;
    }
    throw storeError(folder, `is being written, and ${obstacle}. Mend that, or read it at rest`, "store-in-use");
  } catch (error) {
    copy.remove();
    throw error;
  }
}
