import type { RootDatabase } from "lmdb";
import { loadDependency } from "../../common/local/index.ts";

export type Environment = RootDatabase<Uint8Array, Uint8Array>;

/** Opens one LMDB file. The native module is loaded only now, so that nothing else pays for it. */
export function openEnvironment(file: string, readOnly = false): Environment {
  const { open } = loadDependency<typeof import("lmdb")>("lmdb", "a store on disk");
  // With `overlappingSync`, a commit would return before its data is on disk.
  return open(file, { noSubdir: true, readOnly, encoding: "binary", keyEncoding: "binary", overlappingSync: false });
}
