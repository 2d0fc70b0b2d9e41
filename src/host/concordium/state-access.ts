import type { Tracer } from "../../chain/index.ts";
import { toHex } from "../../common/bytes.ts";
import { returnHalves } from "../../machine/index.ts";
import { Entry, Iterators, PagedList, type Generation } from "./trie/index.ts";

/** It takes the place of all deleted entries among the handles, since nothing can tell those apart. */
const DELETED = Object.assign(new Entry(), { alive: false });
const FEWEST_CREATIONS_TO_SWEEP = 1024;

/** One call's handles on its state. A handle is an index in its low word, and the epoch in its high word. */
export class StateAccess {
  /** Whether a function that may change the state was called in this stretch, whatever came of it. */
  changed = false;
  private readonly writeLog: WriteLog | undefined;
  private epoch = 0;
  private entries = new PagedList<Entry>();
  private creationsSinceSweep = 0;
  /** For the first entries, where those were found in another generation: their places in its `Numbering`. */
  private places: PagedList<number> | undefined = undefined;
  private openedIterators: Iterators | undefined = undefined;

  constructor(
    public generation: Generation,
    tracer?: Tracer,
  ) {
    this.writeLog = tracer && new WriteLog(tracer);
  }

  /** It is absent without a trace, and once the trace is full. */
  get log(): WriteLog | undefined {
    return this.writeLog?.tracer.isFull ? undefined : this.writeLog;
  }

  get hasCrashed(): boolean {
    return this.generation.numbering?.hasCrashed === true;
  }

  get iterators(): Iterators {
    return (this.openedIterators ??= Iterators.for(this.generation));
  }

  /** Only under protocols 4 and 5 do handles come along to another generation. */
  resumeIn(generation: Generation): void {
    const { numbering } = this.generation;
    if (numbering && generation !== this.generation) {
      const places = (this.places ??= new PagedList());
      while (places.length < this.entries.length) places.push(this.entries.at(places.length).place);
    }
    this.generation = generation;
  }

  voidHandles(): void {
    this.epoch++;
    this.entries = new PagedList();
    this.places = undefined;
    this.openedIterators = undefined;
  }

  returnEntry(entry: Entry): number {
    return returnHalves(this.entries.push(entry), this.epoch);
  }

  /** A contract that creates and deletes without end would otherwise keep each entry through its handle. */
  returnCreated(entry: Entry): number {
    const { entries } = this;
    const isDue = ++this.creationsSinceSweep > FEWEST_CREATIONS_TO_SWEEP + (entries.length >> 3);
    if (isDue && !this.generation.numbering) {
      for (let index = 0; index < entries.length; index++) if (!entries.at(index).alive) entries.set(index, DELETED);
      this.creationsSinceSweep = 0;
    }
    return this.returnEntry(entry);
  }

  returnIterator(index: number): number {
    return returnHalves(index, this.epoch);
  }

  entry(index: number, epoch: number): Entry | undefined {
    if (epoch !== this.epoch || index >>> 0 >= this.entries.length) return undefined;
    const { places } = this;
    return places && index < places.length
      ? this.generation.numbering?.entry(places.at(index))
      : this.entries.at(index);
  }

  /** Whether the handle was ever that of an iterator. */
  knowsIterator(index: number, epoch: number): boolean {
    return epoch === this.epoch && index >>> 0 < this.iterators.count;
  }

  hasIterator(index: number, epoch: number): boolean {
    return this.knowsIterator(index, epoch) && !this.iterators.isDeleted(index);
  }
}

/** Tells the tracer of changes. A contract writes a value field by field, so a run of writes to one entry is one change. */
class WriteLog {
  private readonly keys = new Map<Entry, Uint8Array>();
  private pending: Entry | undefined = undefined;

  constructor(readonly tracer: Tracer) {}

  lacksKey(entry: Entry): boolean {
    return !this.keys.has(entry);
  }

  found(entry: Entry, key: Uint8Array): void {
    if (this.tracer.reserve(key.length)) this.keys.set(entry, key);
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
