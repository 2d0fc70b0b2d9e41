import { sha256Hex } from "../../common/hash.ts";
import { encodeRow, isArchive, MerkleIndex, State } from "../../state/index.ts";
import type { MerkleNode, StateChange, TableDefinition } from "../../state/index.ts";

/** An archive, so that it is not part of what it hashes. A replica that joins works it out afresh. */
const INDEX: TableDefinition<MerkleNode> = { name: "archive-network-index" };

export function applicationHash(state: State): Buffer {
  return Buffer.from(new MerkleIndex(state.table(INDEX)).root(), "hex");
}

export function hashChanges(state: State, changes: readonly StateChange[]): void {
  const items = changes.map(
    ({ table, key, value }) => [JSON.stringify([table, key]), value && sha256Hex(value)] as const,
  );
  new MerkleIndex(state.table(INDEX)).update(items);
}

/** The hash of a whole state, and its rows together with those of its index. */
export function indexed(rows: readonly StateChange[]): { hash: Buffer; rows: StateChange[] } {
  const state = new State();
  hashChanges(
    state,
    rows.filter(({ table }) => !isArchive(table)),
  );
  state.commit();
  return { hash: applicationHash(state), rows: [...rows, ...[...state.unstoredRows()].map(encodeRow)] };
}
