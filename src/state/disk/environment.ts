import { createRequire } from "node:module";
import type { RootDatabase } from "lmdb";

export type Environment = RootDatabase<Uint8Array, Uint8Array>;

/** Opens one LMDB file. The native module is loaded only now, so that nothing else pays for it. */
export function openEnvironment(file: string, readOnly = false): Environment {
  const { open }: typeof import("lmdb") = createRequire(import.meta.url)("lmdb");
  // With `overlappingSync`, a commit would return before its data is on disk.
  return open(file, { noSubdir: true, readOnly, encoding: "binary", keyEncoding: "binary", overlappingSync: false });
}
