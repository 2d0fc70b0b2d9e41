import { existsSync, readdirSync, readFileSync } from "node:fs";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { InputError } from "../../common/errors.ts";
import { sha256 } from "../../common/hash.ts";
import { DiskStore } from "../../state/disk/index.ts";
import { DATA_CODEC, isArchive, type StateChange } from "../../state/index.ts";
import { VERDICT, type SnapshotOffer } from "./abci.ts";
import { indexed } from "../application-hash.ts";

const FORMAT = 1;
const NAME = new RegExp(`^${FORMAT}-\\d+$`);
const CHUNK_BYTES = 2 ** 20;
const HASH_BYTES = 32;
const KEPT = 3;
const MOST_CHUNKS = 4096;

/** Copies of the state for replicas that join. Each is a folder of chunks, with a list of their hashes. */
export class Snapshots {
  private isBusy = false;

  constructor(private readonly folder: string) {}

  list(): SnapshotOffer[] {
    return this.heights().flatMap((height) => {
      const metadata = this.read(height, "hashes");
      return metadata?.length && metadata.length % HASH_BYTES === 0
        ? { height, format: FORMAT, chunks: metadata.length / HASH_BYTES, hash: sha256(metadata), metadata }
        : [];
    });
  }

  /** An old snapshot may be removed at any moment, and no fault of one is worth stopping the replica for. */
  read(height: number, part: number | "hashes"): Buffer | undefined {
    try {
      return readFileSync(path.join(this.folderOf(height), String(part)));
    } catch {
      return undefined;
    }
  }

  /** Takes the store as it is now. Blocks go on between chunks. */
  async take(db: string, height: number): Promise<void> {
    if (this.isBusy || existsSync(this.folderOf(height))) return;
    const store = DiskStore.read(db);
    this.isBusy = true;
    try {
      const draft = path.join(this.folder, "draft");
      await rm(draft, { recursive: true, force: true });
      await mkdir(draft, { recursive: true });
      const hashes: Uint8Array[] = [];
      for (const chunk of chunksOf(store)) {
        if (hashes.length === MOST_CHUNKS) throw new InputError(`the state is over the limit of ${MOST_CHUNKS} chunks`);
        await writeFile(path.join(draft, String(hashes.length)), chunk);
        hashes.push(sha256(chunk));
      }
      await writeFile(path.join(draft, "hashes"), Buffer.concat(hashes));
      await rename(draft, this.folderOf(height));
      for (const old of this.heights().slice(KEPT)) await rm(this.folderOf(old), { recursive: true });
    } finally {
      this.isBusy = false;
      store.close();
    }
  }

  private folderOf(height: number): string {
    return path.join(this.folder, `${FORMAT}-${height}`);
  }

  private heights(): number[] {
    const names = existsSync(this.folder) ? readdirSync(this.folder) : [];
    const heights = names.filter((name) => NAME.test(name)).map((name) => Number(name.split("-")[1]));
    return heights.sort((first, second) => second - first);
  }
}

function* chunksOf(store: DiskStore): Generator<Uint8Array> {
  let [rows, size] = [[] as unknown[], 0];
  for (const { table, key, value } of store.stateRows()) {
    rows.push([table, key, value]);
    if ((size += table.length + key.length + value.length) < CHUNK_BYTES) continue;
    yield DATA_CODEC.encode(rows);
    [rows, size] = [[], 0];
  }
  yield DATA_CODEC.encode(rows);
}

/** A snapshot on its way in. Nothing of it is believed until all its rows give the trusted hash. */
export class Restoration {
  private readonly chunks = new Map<number, Uint8Array>();

  private constructor(
    private readonly offer: SnapshotOffer,
    private readonly trustedHash: Uint8Array,
  ) {}

  static of(offer: SnapshotOffer, trustedHash: Uint8Array): Restoration | undefined {
    const isSound = offer.format === FORMAT && offer.chunks > 0 && offer.metadata.length === offer.chunks * HASH_BYTES;
    return isSound && offer.chunks <= MOST_CHUNKS ? new Restoration(offer, trustedHash) : undefined;
  }

  /** Gives CometBFT's verdict. `install` gets the rows once they are proved. */
  apply(index: number, chunk: Uint8Array, install: (rows: StateChange[]) => void): number {
    const expected = this.offer.metadata.subarray(index * HASH_BYTES, (index + 1) * HASH_BYTES);
    if (Buffer.compare(sha256(chunk), expected) !== 0) return VERDICT.retryChunk;
    if (this.chunks.set(index, chunk).size < this.offer.chunks) return VERDICT.accept;
    const rows = rowsOf([...this.chunks.values()]);
    const state = rows && indexed(rows);
    if (!state?.hash.equals(this.trustedHash)) return VERDICT.rejectSnapshot;
    install(state.rows);
    return VERDICT.accept;
  }
}

/** The hash does not cover archives, so a snapshot may hold none. */
function rowsOf(chunks: readonly Uint8Array[]): StateChange[] | undefined {
  try {
    const rows = chunks.flatMap((chunk) => DATA_CODEC.decode(chunk) as [string, string, Uint8Array][]);
    const isSound = rows.every(
      ([table, key, value]) => !isArchive(table) && typeof key === "string" && value instanceof Uint8Array,
    );
    return isSound ? rows.map(([table, key, value]) => ({ table, key, value })) : undefined;
  } catch {
    return undefined;
  }
}
