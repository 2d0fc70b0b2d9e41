import { inGroups, itemError, prepareItem, Receipt, refused } from "../chain/index.ts";
import type { Chain, Item } from "../chain/index.ts";
import { InputError, type ErrorCode } from "../common/errors.ts";
import { checkChoice, membersOf } from "../common/options.ts";
import { Intake, type Source } from "./intake.ts";
import { LONGEST_RUN_MILLISECONDS, Turns } from "./turns.ts";

/** These are the options of a stream of transactions. */
export interface StreamOptions {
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
}

/**
 * Runs a batch, and yields each receipt once it is stored. Where it must wait, it yields the promise of a group of
 * receipts instead. It yields those before an error, and then throws.
 */
type BatchRunner<Taken> = (items: readonly Taken[], refuses: boolean) => Iterable<Receipt | Promise<Receipt[]>>;

const MISTAKES: readonly ErrorCode[] = ["invalid-input", "invalid-option", "unknown-name"];

export function executeStream<Taken extends Item>(
  chain: Chain,
  source: Source<Taken>,
  options: StreamOptions = {},
): ReceiptStream<Taken> {
  return streamOf(
    source,
    options,
    (item) => prepareItem(chain.requests, item),
    (items, refuses) => inGroups(chain, receiptsOf(chain, items, refuses), LONGEST_RUN_MILLISECONDS),
  );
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

/** `check` throws for an item that cannot be used as things stand. */
export function streamOf<Taken>(
  source: Source<Taken>,
  options: StreamOptions,
  check: (item: Taken) => unknown,
  run: BatchRunner<Taken>,
): ReceiptStream<Taken> {
  membersOf(options, "the options of a stream", ["badItems"]);
  checkChoice(options.badItems ?? "throw", "badItems", ["throw", "refuse"]);
  const refuses = options.badItems === "refuse";
  const unfinished: Taken[] = [];

  async function* receipts(): AsyncGenerator<Receipt, void> {
    const intake = new Intake(source, refuses ? undefined : check);
    const turns = new Turns();
    let count = 0;
    for await (const items of intake.batches()) {
      const first = count;
      turns.restart();
      try {
        for (const next of run(items, refuses)) {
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
  }
  return Object.assign(receipts(), { unfinished });
}
