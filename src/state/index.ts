export type { StateAdapter, StateChange } from "./adapter.ts";
export * from "./codec.ts";
export { MerkleIndex, type MerkleNode } from "./merkle.ts";
export type { Snapshot } from "./snapshot.ts";
export { State } from "./state.ts";
export type { Key, Table, TableDefinition } from "./table.ts";
