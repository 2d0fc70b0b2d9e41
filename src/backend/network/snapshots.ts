import { existsSync, readdirSync, readFileSync } from "node:fs";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { InputError } from "../../common/errors.ts";
import { sha256 } from "../../common/hash.ts";
import { DiskStore } from "../../state/disk/index.ts";
import { DATA_CODEC } from "../../state/index.ts";
import type { SnapshotOffer } from "./abci.ts";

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

  /** A replica that joins needs the blocks from its snapshot on. */
  get oldestHeight(): number | undefined {
    return this.heights().at(-1);
  }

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

export function isWellFormed({ format, chunks, metadata }: SnapshotOffer): boolean {
  return format === FORMAT && chunks > 0 && chunks <= MOST_CHUNKS && metadata.length === chunks * HASH_BYTES;
}

export function chunkHash({ metadata }: SnapshotOffer, position: number): Uint8Array {
  return metadata.subarray(position * HASH_BYTES, (position + 1) * HASH_BYTES);
}
