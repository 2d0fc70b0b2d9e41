import { BYTES_CODEC, DATA_CODEC, isArchive } from "../../state/index.ts";
import type { Snapshot, State, TableDefinition } from "../../state/index.ts";
import { encoded, Overlay, type StateView } from "./fork.ts";
import type { Moment } from "./past.ts";
import { keyOf } from "./records.ts";

type EarlierRow = readonly [table: string, key: string, value: Uint8Array | null];

/** For each block, what the rows that it changed held before it. Where a row is listed twice, the first counts. */
const UNDO: TableDefinition<Uint8Array> = { name: "archive-node-undo", codec: BYTES_CODEC };
/** The lowest height that may have such a list. */
const FIRST_UNDO: TableDefinition<number> = { name: "archive-node-first-undo" };

/** The states of the last blocks as a store keeps them, so that they outlast the process. */
export class StoredPast {
  /** A client tends to ask many things about one block. */
  private last: { readonly height: number; readonly from: Moment; readonly view: StateView } | undefined;

  constructor(
    private readonly state: State,
    private readonly blocks: number,
  ) {}

  /** Notes how to get from the present state, which is that of this block, back to the snapshot of its parent. */
  add(height: number, parent: Snapshot): void {
    const [undo, marker] = [this.state.table(UNDO), this.state.table(FIRST_UNDO)];
    if (this.blocks > 1) undo.add(keyOf(height), DATA_CODEC.encode(earlierRows(parent)));
    let first = marker.get("") ?? height;
    for (; first <= height + 1 - this.blocks; first++) undo.delete(keyOf(first));
    marker.set("", first);
  }

  /** The lowest height whose state it can give, if it has any. */
  oldest(head: number): number {
    return Math.max((this.state.table(FIRST_UNDO).get("") ?? Infinity) - 1, head + 1 - this.blocks);
  }

  /** Works back from a later block, in time that grows with what has changed in between. */
  view(height: number, from: Moment, base: StateView): StateView | undefined {
    if (this.last?.height === height && this.last.from === from) return this.last.view;
    const view = new Overlay(base);
    for (let later = from.header.height; later > height; later--) {
      const bytes = this.state.table(UNDO).get(keyOf(later));
      if (!bytes) return undefined;
      const rows = DATA_CODEC.decode(bytes) as EarlierRow[];
      view.write(rows.reverse().map(([table, key, value]) => ({ table, key, value: value ?? undefined })));
    }
    this.last = { height, from, view };
    return view;
  }
}

function earlierRows(snapshot: Snapshot): EarlierRow[] {
  const rows: EarlierRow[] = [];
  for (let step: Snapshot | undefined = snapshot; step; step = step.toward) {
    for (const [name, { table, values }] of step.differences) {
      if (isArchive(name)) continue;
      for (const [key, value] of values) rows.push([name, String(key), encoded(table, value) ?? null]);
    }
  }
  return rows;
}
