import { sha256Hex } from "../common/hash.ts";
import type { StoredRow } from "../state/disk/index.ts";
import { encodeRow, isArchive, MerkleIndex, State } from "../state/index.ts";
import type { MerkleNode, StateChange, TableDefinition } from "../state/index.ts";

/** An archive, so that it is not part of what it hashes. A replica that joins works it out afresh. */
const INDEX: TableDefinition<MerkleNode> = { name: "archive-network-index" };

export function applicationHash(state: State): Buffer {
  return Buffer.from(new MerkleIndex(state.table(INDEX)).root(), "hex");
}

export function hashChanges(state: State, changes: readonly StateChange[]): void {
  const items = changes.map((change) => [labelOf(change), change.value && sha256Hex(change.value)] as const);
  new MerkleIndex(state.table(INDEX)).update(items);
}

/** Whether the application hash is that of these rows. True of a state that is no replica's, and so has none. */
export function hashAgreesWith(state: State, rows: Iterable<StoredRow>): boolean {
  const nodes = state.table(INDEX);
  if (nodes.get("") === undefined) return true;
  const index = new MerkleIndex(nodes);
  let count = 0;
  for (const row of rows) {
    if (!index.holds(labelOf(row), sha256Hex(row.value))) return false;
    count++;
  }
  return index.recount() === count;
}

function labelOf({ table, key }: StateChange): string {
  return JSON.stringify([table, key]);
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
