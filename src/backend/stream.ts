import { setImmediate as nextTurn } from "node:timers/promises";
import { inGroups, itemError, Receipt, type Chain, type Item } from "../chain/index.ts";
import { InputError } from "../common/errors.ts";

/** The most items that are taken from a source ahead of the receipts that have been read. */
const READ_AHEAD = 4096;

type Source = Iterable<Item> | AsyncIterable<Item>;

export async function* executeStream(chain: Chain, source: Source): AsyncGenerator<Receipt, void> {
  let count = 0;
  function* receiptsOf(items: readonly Item[]): Generator<Receipt, void> {
    try {
      for (const { result } of chain.executeEach(items)) {
        count++;
        yield new Receipt(result, chain);
      }
    } catch (error) {
      throw itemError(count, error);
    }
  }
  for await (const items of batchesOf(source)) {
    for (const receipt of inGroups(chain, receiptsOf(items))) yield receipt;
  }
}

/**
 * Each batch is what the source gave in one turn of the event loop, so a lone item waits for no other. The source is
 * asked for more only while the caller waits for a batch.
 */
async function* batchesOf(source: Source): AsyncGenerator<Item[], void> {
  const iterator = iteratorOf(source);
  let ready: Item[] = [];
  let ending: { error?: unknown; failed: boolean } | undefined;
  let isWanted = false;
  let isTaking = false;
  let onArrival = (): void => {};

  async function take(): Promise<void> {
    isTaking = true;
    try {
      while (isWanted && !ending && ready.length < READ_AHEAD) {
        const next = iterator.next();
        const { done, value } = "then" in next ? await next : next;
        if (done) ending = { failed: false };
        else if (ready.push(value) === 1) onArrival();
      }
    } catch (error) {
      ending = { error, failed: true };
    }
    isTaking = false;
    onArrival();
  }

  try {
    while (!ending || ready.length > 0) {
      isWanted = true;
      if (!isTaking) void take();
      while (ready.length === 0 && !ending) await new Promise<void>((resolve) => (onArrival = resolve));
      await nextTurn();
      isWanted = false;
      const batch = ready;
      ready = [];
      yield batch;
    }
    if (ending.failed) throw ending.error;
  } finally {
    isWanted = false;
    // A source that is waiting for its next item would make this wait too.
    if (!ending) Promise.resolve(iterator.return?.()).catch(() => {});
  }
}

function iteratorOf(source: Source): Iterator<Item> | AsyncIterator<Item> {
  if (Symbol.asyncIterator in Object(source)) return (source as AsyncIterable<Item>)[Symbol.asyncIterator]();
  if (Symbol.iterator in Object(source)) return (source as Iterable<Item>)[Symbol.iterator]();
  throw new InputError("a stream of transactions must be iterable, or async iterable");
}
