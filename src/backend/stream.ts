import { BlockHashes, inGroups, itemError, prepareItem, Receipt, refused } from "../chain/index.ts";
import type { BlockOptions, Chain, Item, WithStateHashes } from "../chain/index.ts";
import { InputError, type ErrorCode } from "../common/errors.ts";
import { checkChoice, membersOf } from "../common/options.ts";
import { Intake, type Source } from "./intake.ts";
import { LONGEST_RUN_MILLISECONDS, Turns } from "./turns.ts";

/** These are the options of a stream of transactions. */
export interface StreamOptions extends BlockOptions {
  /**
   * What becomes of an item that cannot be used, such as one with an unknown name. With `throw`, the default, the
   * stream ends there. With `refuse`, the item gets a receipt that is `refused` and not stored, and the stream goes on.
   */
  readonly badItems?: "throw" | "refuse";
}

/** The receipts of a stream, in the order of its items. */
export interface ReceiptStream<Taken = unknown> extends AsyncGenerator<Receipt, void> {
  /** Once the stream has thrown, these are the items that it took from its source and gave no receipt for, in order. */
  readonly unfinished: readonly Taken[];
  /** Once a stream with `hashOnce` has ended, this has the hash of each instance that it changed, by address. */
  readonly stateHashes?: Readonly<Record<string, string>>;
}

/** What a stream needs of its chain. */
interface Runner<Taken> {
  readonly chain: Chain;
  /** Throws for an item that cannot be used as things stand. */
  check(item: Taken): unknown;
  /**
   * Runs a batch, and yields each receipt once it is stored. Where it must wait, it yields the promise of a group of
   * receipts instead. It yields those before an error, and then throws.
   */
  run(items: readonly Taken[], refuses: boolean, hashes?: BlockHashes): Iterable<Receipt | Promise<Receipt[]>>;
  read(hashes: BlockHashes): WithStateHashes | Promise<WithStateHashes>;
}

const MISTAKES: readonly ErrorCode[] = ["invalid-input", "invalid-option", "unknown-name"];

/** @internal */
export function executeStream<Taken extends Item>(
  chain: Chain,
  source: Source<Taken>,
  options: StreamOptions = {},
): ReceiptStream<Taken> {
  return streamOf(source, options, {
    chain,
    check: (item) => prepareItem(chain.requests, item),
    run(items, refuses, hashes) {
      const receipts = receiptsOf(chain, items, refuses);
      return inGroups(chain, hashes?.each(receipts) ?? receipts, LONGEST_RUN_MILLISECONDS);
    },
    read: (hashes) => hashes.read(),
  });
}

function* receiptsOf(chain: Chain, items: readonly Item[], refuses: boolean): Generator<Receipt, void> {
  for (let done = 0; done < items.length;) {
    try {
      for (const { result } of chain.executeEach(items.slice(done))) {
        done++;
        yield new Receipt(result, chain);
      }
    } catch (error) {
      done++;
      yield refusalOf(chain, error, refuses);
    }
  }
}

/** Returns the receipt of a bad item. It throws the error again if that is no fault of the item, or unless `refuses`. */
export function refusalOf(chain: Chain, error: unknown, refuses: boolean): Receipt {
  if (!refuses || !(error instanceof InputError) || !MISTAKES.includes(error.code)) throw error;
  return new Receipt(refused(error.message), chain);
}

export function streamOf<Taken>(
  source: Source<Taken>,
  options: StreamOptions,
  { chain, check, run, read }: Runner<Taken>,
): ReceiptStream<Taken> {
  membersOf(options, "the options of a stream", ["badItems", "hashOnce"]);
  checkChoice(options.badItems ?? "throw", "badItems", ["throw", "refuse"]);
  const refuses = options.badItems === "refuse";
  const hashes = BlockHashes.ifWanted(chain, options);
  const unfinished: Taken[] = [];

  async function* receipts(): AsyncGenerator<Receipt, void> {
    const intake = new Intake(source, refuses ? undefined : check);
    const turns = new Turns();
    let count = 0;
    for await (const items of intake.batches()) {
      const first = count;
      turns.restart();
      try {
        for (const next of run(items, refuses, hashes)) {
          for (const receipt of next instanceof Receipt ? [next] : await next) {
            count++;
            yield receipt;
            if (turns.isDue) await turns.give();
          }
        }
      } catch (error) {
        intake.giveBack(items.slice(count - first), unfinished);
        throw itemError(count, error);
      }
    }
    if (hashes) Object.assign(stream, await read(hashes));
  }
  const stream = Object.assign(receipts(), { unfinished });
  return stream;
}
