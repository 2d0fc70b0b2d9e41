export { recomputeHash } from "./audit.ts";
export { readStateFile, writeStateFile } from "./file.ts";
export { Freeze } from "./freeze.ts";
export { Generation, StateVersion } from "./generation.ts";
export type { TrieIterator } from "./iterator.ts";
export type { Entry } from "./node.ts";
export { TrieStore } from "./store.ts";
