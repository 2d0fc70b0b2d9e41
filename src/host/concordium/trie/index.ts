export { recomputeHash } from "./audit.ts";
export { PagedList } from "./columns.ts";
export { readStateFile, writeStateFile } from "./file.ts";
export { Freeze } from "./freeze.ts";
export { Generation, StateVersion, type NodeAllowance } from "./generation.ts";
export { Iterators } from "./iterator.ts";
export { Entry } from "./node.ts";
export { TrieStore } from "./store.ts";
