import type { State, Table, TableDefinition } from "../../state/index.ts";
import { LIMITS } from "./limits.ts";
import type { Outcome } from "./rules.ts";

export interface BlockHeader {
  /** The genesis block, which holds all that was set up beforehand, has height 0. */
  readonly height: number;
  readonly hash: string;
  readonly parent: string;
  readonly time: number;
  /** These three are of its transactions. */
  readonly count: number;
  readonly energy: number;
  readonly size: number;
}

interface BlockRecord {
  readonly header: BlockHeader;
  readonly outcomes: readonly Outcome[];
}

const LANDMARKS: TableDefinition<BlockHeader> = { name: "node-landmarks" };
const BLOCKS: TableDefinition<BlockRecord> = { name: "archive-node-blocks" };
const ITEMS: TableDefinition<readonly Uint8Array[]> = { name: "archive-node-items" };
const HEIGHTS: TableDefinition<number> = { name: "archive-node-heights" };
const PLACES: TableDefinition<readonly [height: number, index: number]> = { name: "archive-node-places" };
const KEPT: TableDefinition<{ oldest: number; bytes: number }> = { name: "archive-node-kept" };
/** The lowest height that has not been pruned, apart from genesis. */
const UNPRUNED: TableDefinition<number> = { name: "archive-node-unpruned" };
/** A store that has far more than its window is pruned by this much with each block. */
const PRUNED_AT_ONCE = { blocks: 100, energy: 6_000_000 };
/** About what the objects around a block, or an outcome, take in memory. */
const OVERHEAD_BYTES = 500;

/** Blocks, and the outcomes of their transactions. A store keeps them until they are pruned, and memory only the last. */
export class Records {
  /** These are part of the state proper, so a copy without archives can carry on. */
  readonly landmarks: Table<BlockHeader, "genesis" | "head">;

  constructor(private readonly state: State) {
    this.landmarks = state.table(LANDMARKS);
  }

  block(height: number): BlockRecord | undefined {
    return this.state.table(BLOCKS).get(keyOf(height));
  }

  /** The transactions as they were sent. Release 0.1.0 did not keep them. */
  items(height: number): readonly Uint8Array[] | undefined {
    return this.state.table(ITEMS).get(keyOf(height));
  }

  heightOf(hash: string): number | undefined {
    return this.state.table(HEIGHTS).get(hash);
  }

  find(id: string): { header: BlockHeader; index: number; bytes: Uint8Array } | undefined {
    const place = this.state.table(PLACES).get(id);
    if (!place) return undefined;
    const [height, index] = place;
    const { header, outcomes } = this.block(height) as BlockRecord;
    return { header, index, bytes: outcomes[index].bytes };
  }

  add(record: BlockRecord, items: readonly Uint8Array[] = []): void {
    const { state } = this;
    const { header, outcomes } = record;
    if (header.height === 0) this.landmarks.set("genesis", header);
    this.landmarks.set("head", header);
    state.table(BLOCKS).add(keyOf(header.height), record);
    if (items.length > 0) state.table(ITEMS).add(keyOf(header.height), items);
    state.table(HEIGHTS).add(header.hash, header.height);
    outcomes.forEach(({ id }, index) => state.table(PLACES).add(id, [header.height, index]));
    if (!state.adapter) this.makeRoomFor(record);
  }

  /** Deletes some of the blocks between genesis and `end`, oldest first. Returns their heights, and their energy. */
  prune(end: number): { heights: number[]; energy: number } {
    const marker = this.state.table(UNPRUNED);
    const pruned = { heights: [] as number[], energy: 0 };
    let height = marker.get("") ?? 1;
    const last = Math.min(end, height + PRUNED_AT_ONCE.blocks);
    for (; height < last && pruned.energy < PRUNED_AT_ONCE.energy; height++) {
      const record = this.block(height);
      if (record) this.delete(record);
      pruned.heights.push(height);
      pruned.energy += record?.header.energy ?? 0;
    }
    if (pruned.heights.length > 0) marker.set("", height);
    return pruned;
  }

  private delete({ header, outcomes }: BlockRecord): void {
    const { state } = this;
    for (const { id } of outcomes) state.table(PLACES).delete(id);
    state.table(HEIGHTS).delete(header.hash);
    state.table(ITEMS).delete(keyOf(header.height));
    state.table(BLOCKS).delete(keyOf(header.height));
  }

  private makeRoomFor(added: BlockRecord): void {
    const { state } = this;
    let { oldest, bytes } = state.table(KEPT).get("") ?? { oldest: added.header.height, bytes: 0 };
    for (bytes += weightOf(added); bytes > LIMITS.recordBytes && oldest < added.header.height; oldest++) {
      const record = this.block(oldest) as BlockRecord;
      this.delete(record);
      bytes -= weightOf(record);
    }
    state.table(KEPT).set("", { oldest, bytes });
  }
}

function weightOf({ header, outcomes }: BlockRecord): number {
  return outcomes.reduce((sum, { bytes }) => sum + OVERHEAD_BYTES + bytes.length, OVERHEAD_BYTES + header.size);
}

/** Keys that ascend are cheaper to store. */
export function keyOf(height: number): string {
  return String(height).padStart(16, "0");
}
