import type { RootDatabase } from "lmdb";
import { loadDependency } from "../../common/local/index.ts";

export type Environment = RootDatabase<Uint8Array, Uint8Array>;

/** A line of LMDB's list of readers: process, thread, and a transaction's number, or a dash if none is open. */
const READER = /^\s*(\d+) \S+ (\d+|-)$/gm;

/** Opens one LMDB file. The native module is loaded only now, so that nothing else pays for it. */
export function openEnvironment(file: string, readOnly = false): Environment {
  return lmdb().open(file, optionsFor(readOnly));
}

/** Lists who has the file open. It starts no transaction, which a process with the id of a reader could not. */
export function readersOf(file: string, readOnly: boolean): { id: number; isReading: boolean }[] {
  const unopened = lmdb().openAsClass({ ...optionsFor(readOnly), path: file }) as unknown as { prototype: Environment };
  const environment = Object.assign(Object.create(unopened.prototype) as Environment, { isRoot: true });
  try {
    return readersIn(environment);
  } finally {
    void environment.close();
  }
}

export function readersIn(environment: Environment): { id: number; isReading: boolean }[] {
  const lines = environment.readerList().matchAll(READER);
  return Array.from(lines, ([, id, transaction]) => ({ id: Number(id), isReading: transaction !== "-" }));
}

function lmdb(): typeof import("lmdb") {
  return loadDependency("lmdb", "a store on disk");
}

/** With `overlappingSync`, a commit would return before its data is on disk. */
function optionsFor(readOnly: boolean) {
  return { noSubdir: true, readOnly, encoding: "binary", keyEncoding: "binary", overlappingSync: false } as const;
}
