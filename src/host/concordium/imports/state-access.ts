import type { Tracer } from "../../../chain/index.ts";
import { toHex } from "../../../common/bytes.ts";
import { returnHalves } from "../../../machine/index.ts";
import type { Entry, Generation, TrieIterator } from "../trie/index.ts";

/** One call's handles on its state. A handle is an index in its low word, and the epoch in its high word. */
export class StateAccess {
  /** Whether a function that may change the state was called in this stretch, whatever came of it. */
  changed = false;
  readonly log: WriteLog | undefined;
  private epoch = 0;
  private entries: Entry[] = [];
  /** One that was deleted is null. */
  private iterators: (TrieIterator | null)[] | undefined = undefined;

  constructor(
    public generation: Generation,
    tracer?: Tracer,
  ) {
    this.log = tracer && new WriteLog(tracer);
  }

  get hasHandles(): boolean {
    return this.entries.length > 0 || this.iterators !== undefined;
  }

  voidHandles(): void {
    this.epoch++;
    this.entries = [];
    this.iterators = undefined;
  }

  returnEntry(entry: Entry): number {
    return returnHalves(this.entries.push(entry) - 1, this.epoch);
  }

  returnIterator(iterator: TrieIterator): number {
    return returnHalves((this.iterators ??= []).push(iterator) - 1, this.epoch);
  }

  entry(index: number, epoch: number): Entry | undefined {
    return epoch === this.epoch && index >>> 0 < this.entries.length ? this.entries[index] : undefined;
  }

  iterator(index: number, epoch: number): TrieIterator | null | undefined {
    return epoch === this.epoch ? this.iterators?.[index] : undefined;
  }

  deleteIterator(index: number): void {
    if (!this.iterators) return;
    this.iterators[index]?.unlock();
    this.iterators[index] = null;
  }
}

/** Tells the tracer of changes. A contract writes a value field by field, so a run of writes to one entry is one change. */
class WriteLog {
  private readonly keys = new Map<Entry, Uint8Array>();
  private pending: Entry | undefined = undefined;

  constructor(private readonly tracer: Tracer) {}

  found(entry: Entry, key: Uint8Array): void {
    this.keys.set(entry, key);
  }

  wrote(entry: Entry): void {
    if (entry !== this.pending) this.flush();
    this.pending = entry;
  }

  deleted(key: Uint8Array): void {
    this.flush();
    this.tracer.add({ kind: "write", key });
  }

  deletedPrefix(prefix: Uint8Array): void {
    this.flush();
    this.tracer.add({ kind: "note", text: `deleted every key${prefix.length > 0 ? ` under ${toHex(prefix)}` : ""}` });
  }

  flush(): void {
    const entry = this.pending;
    if (!entry) return;
    this.pending = undefined;
    const key = this.keys.get(entry) as Uint8Array;
    this.tracer.add({ kind: "write", key, value: entry.bytes.slice(0, entry.length) });
  }
}
