const NEXT = 0;
/** No item from here on may be taken yet. */
const LIMIT = 1;
const LENGTH = 2;
/** The items before this one are committed. */
const HEAD = 3;

/** Hands out the items of a batch in order, each to one thread, and no further ahead of the commits than is allowed. */
export class Queue {
  private readonly words: Int32Array;

  constructor(readonly buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer);
  }

  static of(length: number): Queue {
    const queue = new Queue(new SharedArrayBuffer(4 * Int32Array.BYTES_PER_ELEMENT));
    queue.words[LENGTH] = length;
    return queue;
  }

  get next(): number {
    return Atomics.load(this.words, NEXT);
  }

  get isEmpty(): boolean {
    return this.next >= this.words[LENGTH];
  }

  /** Gives undefined if no item may be taken now. */
  take(): number | undefined {
    for (let index = this.next; index < Atomics.load(this.words, LIMIT); index = this.next) {
      if (Atomics.compareExchange(this.words, NEXT, index, index + 1) === index) return index;
    }
    return undefined;
  }

  isWanted(index: number): boolean {
    return index >= Atomics.load(this.words, HEAD);
  }

  dropBefore(head: number): void {
    Atomics.store(this.words, HEAD, head);
  }

  allowUpTo(limit: number): void {
    Atomics.store(this.words, LIMIT, Math.min(limit, this.words[LENGTH]));
    Atomics.notify(this.words, LIMIT);
  }

  /** Blocks until there may be an item to take, or the queue is empty. */
  wait(): void {
    const limit = Atomics.load(this.words, LIMIT);
    if (this.next >= limit && !this.isEmpty) Atomics.wait(this.words, LIMIT, limit);
  }

  close(): void {
    this.dropBefore(this.words[LENGTH]);
    Atomics.store(this.words, NEXT, this.words[LENGTH]);
    this.allowUpTo(this.words[LENGTH]);
  }
}
