import path from "node:path";
import { openEnvironment, readersIn, type Environment } from "./environment.ts";
import { storeError } from "./errors.ts";

/**
 * Makes this the only writer of a store, and gives the function that lets go.
 *
 * Node has no file locks, but LMDB's table of readers rests on them. So the writer keeps a read transaction open on an
 * empty LMDB file. The system ends that however the process ends, and no process id can be mistaken for a later one.
 */
export function lockForWriting(folder: string, file: string): () => void {
  const environment = openLockFile(folder, file);
  const holders = (): number[] => readersIn(environment).flatMap(({ id, isReading }) => (isReading ? id : []));
  // A process with the holder's id, as in another container, could not even start a transaction.
  const claim = holders().length === 0 ? environment.useReadTransaction() : undefined;
  const release = (): void => {
    claim?.done();
    void environment.close();
  };
  const ids = holders();
  if (claim && ids.length === 1) return release;
  release();
  const other = ids.find((id) => id !== process.pid);
  const holder = other === undefined ? `this process, or another with its id ${process.pid}` : `process ${other}`;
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
