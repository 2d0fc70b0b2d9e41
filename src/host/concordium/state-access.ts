import type { Tracer } from "../../chain/index.ts";
import { toHex } from "../../common/bytes.ts";
import { returnHalves } from "../../machine/index.ts";
import type { Entry, Generation, TrieIterator } from "./trie/index.ts";

/** One call's handles on its state. A handle is an index in its low word, and the epoch in its high word. */
export class StateAccess {
  /** Whether a function that may change the state was called in this stretch, whatever came of it. */
  changed = false;
  readonly log: WriteLog | undefined;
  private epoch = 0;
  private entries: Entry[] = [];
  /** For the first entries, where those were found in another generation: their places in its `Numbering`. */
  private places: number[] | undefined = undefined;
  /** One that was deleted is null. */
  private iterators: (TrieIterator | null)[] | undefined = undefined;

  constructor(
    public generation: Generation,
    tracer?: Tracer,
  ) {
    this.log = tracer && new WriteLog(tracer);
  }

  get hasCrashed(): boolean {
    return this.generation.numbering?.hasCrashed === true;
  }

  /** Only under protocols 4 and 5 do handles come along to another generation. */
  resumeIn(generation: Generation): void {
    const { numbering } = this.generation;
    if (numbering && generation !== this.generation) {
      const places = (this.places ??= []);
      while (places.length < this.entries.length) places.push(numbering.placeOf(this.entries[places.length]));
      for (const iterator of this.iterators ?? []) if (iterator) iterator.generation = generation;
    }
    this.generation = generation;
  }

  voidHandles(): void {
    this.epoch++;
    this.entries = [];
    this.places = undefined;
    this.iterators = undefined;
  }

  returnEntry(entry: Entry): number {
    return returnHalves(this.entries.push(entry) - 1, this.epoch);
  }

  returnIterator(iterator: TrieIterator): number {
    return returnHalves((this.iterators ??= []).push(iterator) - 1, this.epoch);
  }

  entry(index: number, epoch: number): Entry | undefined {
    if (epoch !== this.epoch || index >>> 0 >= this.entries.length) return undefined;
    const place = this.places?.[index];
    return place === undefined ? this.entries[index] : this.generation.numbering?.entry(place);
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
    const key = this.keys.get(entry);
    if (key) this.tracer.add({ kind: "write", key, value: entry.bytes.slice(0, entry.length) });
    else this.tracer.add({ kind: "note", text: "wrote through a handle that an interrupt had moved to another entry" });
  }
}
