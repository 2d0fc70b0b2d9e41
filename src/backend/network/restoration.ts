import { renameSync, rmSync } from "node:fs";
import { sha256 } from "../../common/hash.ts";
import { DiskStore } from "../../state/disk/index.ts";
import { DATA_CODEC, isArchive, State, type StateChange } from "../../state/index.ts";
import { applicationHash, hashChanges } from "../application-hash.ts";
import { VERDICT, type SnapshotOffer } from "./abci.ts";
import { chunkHash, isWellFormed } from "./snapshots.ts";

/** Of the hash's index, this much stays in memory. */
const CACHE_BYTES = 16 * 2 ** 20;

/**
 * A snapshot on its way in. Each chunk goes straight into a store beside the replica's own, and that store takes its
 * place only once all the rows give the trusted hash.
 */
export class Restoration {
  isComplete = false;
  private readonly applied = new Set<number>();
  private readonly store: DiskStore;
  private readonly index: State;

  private constructor(
    private readonly offer: SnapshotOffer,
    private readonly trustedHash: Uint8Array,
    private readonly db: string,
  ) {
    const draft = `${db}-incoming`;
    rmSync(draft, { recursive: true, force: true });
    this.store = DiskStore.open(draft);
    this.index = new State(this.store, CACHE_BYTES);
  }

  /** `db` is the folder of a store that is empty and closed. */
  static of(offer: SnapshotOffer, trustedHash: Uint8Array, db: string): Restoration | undefined {
    return isWellFormed(offer) ? new Restoration(offer, trustedHash, db) : undefined;
  }

  /** Returns CometBFT's verdict on the chunk. */
  apply(position: number, chunk: Uint8Array): number {
    if (Buffer.compare(sha256(chunk), chunkHash(this.offer, position)) !== 0) return VERDICT.retryChunk;
    const rows = rowsOf(chunk);
    if (!rows) return VERDICT.rejectSnapshot;
    this.write(rows);
    if (this.applied.add(position).size < this.offer.chunks) return VERDICT.accept;
    if (!applicationHash(this.index).equals(this.trustedHash)) return VERDICT.rejectSnapshot;
    this.store.close();
    rmSync(this.db, { recursive: true, force: true });
    renameSync(this.store.folder, this.db);
    this.isComplete = true;
    return VERDICT.accept;
  }

  /** Removes whatever has not been proved. */
  close(): void {
    this.store.close();
    rmSync(this.store.folder, { recursive: true, force: true });
  }

  private write(rows: readonly StateChange[]): void {
    this.store.write(rows);
    hashChanges(this.index, rows);
    this.index.commit();
    this.index.flush();
  }
}

/** The hash does not cover archives, so a snapshot may hold none. */
function rowsOf(chunk: Uint8Array): StateChange[] | undefined {
  try {
    const rows = DATA_CODEC.decode(chunk) as [string, string, Uint8Array][];
    const isSound = rows.every(
      ([table, key, value]) => !isArchive(table) && typeof key === "string" && value instanceof Uint8Array,
    );
    return isSound ? rows.map(([table, key, value]) => ({ table, key, value })) : undefined;
  } catch {
    return undefined;
  }
}
