import { setImmediate as nextTurn } from "node:timers/promises";
import { InputError } from "../common/errors.ts";
import { MAX_JSON_DEPTH, setMember } from "../common/json.ts";
import { Turns } from "./turns.ts";

/** The most items that are taken from a source ahead of the receipts that have been read. */
const READ_AHEAD = 4096;

export type Source<Taken> = Iterable<Taken> | AsyncIterable<Taken>;

/** Takes the items of a stream from its source, in batches. */
export class Intake<Taken> {
  private readonly iterator: Iterator<Taken> | AsyncIterator<Taken>;
  private ready: Taken[] = [];
  private ending: { error?: unknown; failed: boolean } | undefined;
  private isWanted = false;
  private isTaking = false;
  /** Whether the last item that is ready may end the stream, so that any taken after it would be lost. */
  private isInDoubt = false;
  private onArrival = (): void => {};

  /** `check` throws for an item that cannot be used yet. One before it may still give the name that it lacks. */
  constructor(
    source: Source<Taken>,
    private readonly check?: (item: Taken) => unknown,
  ) {
    this.iterator = iteratorOf(source);
  }

  /**
   * Each batch is what the source gave at once, so a lone item waits for no other. The source is asked for more only
   * while the caller waits for a batch.
   */
  async *batches(): AsyncGenerator<Taken[], void> {
    try {
      while (!this.ending || this.ready.length > 0) {
        this.isWanted = true;
        await nextTurn();
        if (!this.isTaking) void this.take();
        while (this.ready.length === 0 && !this.ending) await new Promise<void>((wake) => (this.onArrival = wake));
        await nextTurn();
        const batch = this.ready;
        [this.ready, this.isWanted, this.isInDoubt] = [[], false, false];
        yield batch;
      }
      if (this.ending.failed) throw this.ending.error;
    } finally {
      this.isWanted = false;
      // A source that is waiting for its next item would make this wait too.
      if (!this.ending) Promise.resolve(this.iterator.return?.()).catch(() => {});
    }
  }

  /** Puts the rest of a batch in `unfinished`, with all taken since, and with an item that the source still owes. */
  giveBack(rest: readonly Taken[], unfinished: Taken[]): void {
    unfinished.push(...rest, ...this.ready);
    this.ready = unfinished;
  }

  private async take(): Promise<void> {
    const turns = new Turns();
    this.isTaking = true;
    try {
      while (this.isWanted && !this.ending && !this.isInDoubt && this.ready.length < READ_AHEAD) {
        const next = this.iterator.next();
        const { done, value } = "then" in next ? await next : next;
        if (done) this.ending = { failed: false };
        else this.add(copyOf(value));
        if (turns.isDue) break;
      }
    } catch (error) {
      this.ending = { error, failed: true };
    }
    this.isTaking = false;
    this.onArrival();
  }

  private add(item: Taken): void {
    if (this.ready.push(item) === 1) this.onArrival();
    try {
      this.check?.(item);
    } catch {
      this.isInDoubt = true;
    }
  }
}

/** Copies plain data and bytes that are to be used later, since their owner may change them meanwhile. */
export function copyOf<Value>(value: Value, depth = 0, copies?: Map<object, unknown>): Value {
  if (typeof value !== "object" || value === null || depth > MAX_JSON_DEPTH) return value;
  if (value instanceof Uint8Array) return new Uint8Array(value) as Value;
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return value;
  if (copies?.has(value)) return copies.get(value) as Value;
  const copy = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
  // Most items are shallow. Only deeper ones pay for noticing a circle.
  if (depth > 3) (copies ??= new Map()).set(value, copy);
  for (const key of Object.keys(value)) setMember(copy, key, copyOf(value[key as keyof Value], depth + 1, copies));
  return copy as Value;
}

function iteratorOf<Taken>(source: Source<Taken>): Iterator<Taken> | AsyncIterator<Taken> {
  if (Symbol.asyncIterator in Object(source)) return (source as AsyncIterable<Taken>)[Symbol.asyncIterator]();
  if (Symbol.iterator in Object(source)) return (source as Iterable<Taken>)[Symbol.iterator]();
  throw new InputError("a stream of transactions must be iterable, or async iterable");
}
