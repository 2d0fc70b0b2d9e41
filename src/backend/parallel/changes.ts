import { encodeRow, HASH_NODES, isArchive } from "../../state/index.ts";
import type { Row, State, StateObserver } from "../../state/index.ts";
import { rowId } from "./draft.ts";
import type { Update } from "./messages.ts";

/** Past this many rows, replicas get a new image when they are next needed, and nothing is noted until then. */
const MOST_UNSENT = 100_000;

/** Follows a state's commits, to tell whether a speculation's reads are still good and what replicas have missed. */
export class Changes implements StateObserver {
  /** Counts the changes of rows. */
  version = 0;
  /** Absent while replicas need an image. */
  private unsent: Set<Row> | undefined;
  /** The version that each row's last change made, since `watch`. */
  private versions: Map<string, number> | undefined;

  constructor(private readonly state: State) {}

  get needsImage(): boolean {
    return this.unsent === undefined;
  }

  /** Only speculations that start after this can be judged. */
  watch(): void {
    this.versions = new Map();
    this.state.observer = this;
  }

  stopWatching(): void {
    this.versions = undefined;
  }

  changed(row: Row): void {
    if (!(this.versions || this.unsent) || !isReplicated(row)) return;
    this.version++;
    this.versions?.set(rowId(row.table, row.key), this.version);
    if (this.unsent && this.unsent.add(row).size > MOST_UNSENT) this.unsent = undefined;
  }

  /** Replicas can now read all from the store, so an image costs nothing and frees their memory. */
  stored(): void {
    this.unsent = undefined;
  }

  areUnchanged(reads: readonly string[], since: number): boolean {
    const { versions } = this;
    return versions !== undefined && reads.every((id) => (versions.get(id) ?? 0) <= since);
  }

  /** What replicas that had the last update need now, if anything. */
  takeUpdate(): Update | undefined {
    const { unsent, version } = this;
    if (unsent?.size === 0) return undefined;
    this.unsent = new Set();
    return unsent ? { kind: "changes", version, rows: Array.from(unsent, encodeRow) } : this.image();
  }

  image(): Update {
    const rows = [...this.state.unstoredRows()].filter(isReplicated).map(encodeRow);
    return { kind: "image", version: this.version, rows };
  }
}

/** No transaction reads the others. */
function isReplicated({ table }: Row): boolean {
  return table.definition !== HASH_NODES && !isArchive(table.name);
}
