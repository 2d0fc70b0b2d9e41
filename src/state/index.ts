export type { AsyncStateAdapter, StateAdapter, StateChange, StoredRow } from "./adapter.ts";
export { CheckedAdapter, ownBytes } from "./checked-adapter.ts";
export * from "./codec.ts";
export { HASH_NODES, MerkleIndex, type MerkleNode } from "./merkle.ts";
export type { Snapshot } from "./snapshot.ts";
export { addRow, encodeRow, State, type StateObserver } from "./state.ts";
export { isArchive, type AnyTable, type Key, type Row, type Table, type TableDefinition } from "./table.ts";
