import type { AnyTable, Key, Row } from "./table.ts";

/**
 * One version of a state, as its differences from a neighbouring version. Following `toward` leads to the present, so
 * a version that nobody holds, and that no held one leads through, is garbage.
 */
export class Snapshot {
  /** By name, since the cache may drop a table and open it again. */
  differences = new Map<string, { table: AnyTable; values: Map<Key, unknown> }>();
  /** Absent where the neighbour is the present state itself. */
  toward: Snapshot | undefined;

  constructor(readonly history: History) {}

  note(table: AnyTable, key: Key, value: unknown): void {
    let values = this.differences.get(table.name)?.values;
    if (!values) this.differences.set(table.name, { table, values: (values = new Map()) });
    if (!values.has(key)) values.set(key, value);
  }
}

/** Snapshots cost nothing to take, and restoring one costs as much as has changed since. They can be restored in any order. */
export class History {
  private newest: WeakRef<Snapshot> | undefined;

  take(): Snapshot {
    const snapshot = new Snapshot(this);
    const previous = this.newest?.deref();
    if (previous) previous.toward = snapshot;
    this.newest = new WeakRef(snapshot);
    return snapshot;
  }

  /** Takes the rows that a commit changed, in order, and what each held before. */
  record(rows: readonly Row[], before: readonly unknown[]): void {
    const snapshot = this.newest?.deref();
    if (snapshot) rows.forEach(({ table, key }, index) => snapshot.note(table, key, before[index]));
    else this.newest = undefined;
  }

  /** Sets each row that differs. The caller must commit those changes without recording them. */
  restore(target: Snapshot): void {
    const path: Snapshot[] = [];
    for (let step: Snapshot | undefined = target; step; step = step.toward) path.push(step);
    // Every row is loaded first, so that an adapter which fails leaves the snapshots as they were.
    for (const step of path) {
      for (const { table, values } of step.differences.values()) {
        for (const key of values.keys()) table.set(key, table.get(key));
      }
    }
    let present = new Snapshot(this);
    for (const step of path.reverse()) {
      for (const { table, values } of step.differences.values()) {
        for (const [key, value] of values) {
          present.note(table, key, table.get(key));
          table.set(key, value);
        }
      }
      present.toward = step;
      step.differences = new Map();
      step.toward = undefined;
      present = step;
    }
    this.newest = new WeakRef(target);
  }
}
