import path from "node:path";
import { openEnvironment, type Environment } from "./environment.ts";
import { storeError } from "./errors.ts";

/** A line of LMDB's list of readers: process, thread, and a transaction's number if one is open. */
const ACTIVE_READER = /^\s*(\d+) \S+ \d+$/gm;

/**
 * Makes this the only writer of a store, and gives the function that lets go.
 *
 * Node has no file locks, but LMDB's table of readers rests on them. So the writer keeps a read transaction open on an
 * empty LMDB file. The system ends that however the process ends, and no process id can be mistaken for a later one.
 */
export function lockForWriting(folder: string, file: string): () => void {
  const environment = openLockFile(folder, file);
  const claim = environment.useReadTransaction();
  const release = (): void => {
    claim.done();
    void environment.close();
  };
  const holders = Array.from(environment.readerList().matchAll(ACTIVE_READER), ([, id]) => Number(id));
  if (holders.length === 1) return release;
  release();
  const other = holders.find((id) => id !== process.pid);
  const holder = other === undefined ? "this process" : `process ${other}`;
  throw storeError(
    folder,
    `is in use by ${holder}, and a store has one writer. Close it there, or work on a copy`,
    "store-in-use",
  );
}

function openLockFile(folder: string, file: string): Environment {
  try {
    return openEnvironment(file);
  } catch (error) {
    // LMDB's own errors have codes below zero, and the system's above.
    if (!((error as { code: number }).code < 0)) throw error;
    throw storeError(
      folder,
      `has a truncated or damaged ${path.basename(file)}. That file holds no data, so remove it`,
    );
  }
}
