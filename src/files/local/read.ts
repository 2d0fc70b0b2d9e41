import { closeSync, existsSync, fstatSync, openSync, readSync } from "node:fs";
import path from "node:path";
import { concatBytes } from "../../common/bytes.ts";
import { InputError, messageOf } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import { MAX_FILE_BYTES, moduleFromFile, type ReadFile } from "../index.ts";

const CHUNK_BYTES = 64 * 1024;
const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

/** @throws InputError if the file cannot be read, or is past the limit. */
export function readLocalFile(file: string): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(spellingOnDisk(file), "r");
    return readBounded(descriptor);
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    throw new InputError(printable(`cannot read ${file}: ${cause}`));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function readModule(file: string): Promise<Uint8Array> {
  return moduleFromFile(file, readLocalFile(file));
}

/** Reads paths that are relative to a file's folder. */
export function filesBeside(file: string): ReadFile {
  const folder = path.dirname(spellingOnDisk(file));
  return (name) => readLocalFile(path.isAbsolute(name) ? name : path.join(folder, name));
}

/** Windows writes backslashes, and systems differ in how they compose an accent with its letter. */
function spellingOnDisk(file: string): string {
  const slashed = file.replaceAll("\\", "/");
  return [file, slashed, slashed.normalize("NFC"), slashed.normalize("NFD")].find(existsSync) ?? file;
}

/** A pipe or a device has no size to ask for, so the limit holds while reading too. */
function readBounded(descriptor: number): Uint8Array {
  const { size } = fstatSync(descriptor);
  const chunks: Uint8Array[] = [];
  for (let total = 0; Math.max(size, total) <= MAX_FILE_BYTES;) {
    const chunk = new Uint8Array(Math.max(size - total, CHUNK_BYTES));
    const length = readSync(descriptor, chunk);
    if (length === 0) return concatBytes(chunks);
    chunks.push(chunk.subarray(0, length));
    total += length;
  }
  throw new InputError(`it is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`);
}
