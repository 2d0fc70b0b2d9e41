import {
  ChangeListing,
  expectedListing,
  wholeListing,
  type Chain,
  type Listing,
  type Receipt,
} from "../chain/index.ts";
import type { JsonObject } from "../common/json.ts";
import { findMismatches, type Mismatch } from "./expect.ts";
import type { Step } from "./scenario.ts";

/** How much of the chain's state a receipt's JSON lists. With `none` it has no fields at all, for output as text. */
export type Detail = "all" | "changes" | "none";

export interface PlayedStep {
  readonly step: Step;
  /** As `tollway run --json` prints it. */
  readonly json: JsonObject;
  readonly receipt: Receipt;
  /** This is what each name gained or lost of the chain's own coin. */
  readonly gains: readonly (readonly [name: string, amount: bigint])[];
  readonly mismatches: readonly Mismatch[];
}

/** Makes the receipts of a scenario: a transaction's own fields, and what the chain holds after it. */
export class ReceiptWriter {
  private readonly changes: ChangeListing;

  /** It follows the chain's changes from now until `stop`. */
  constructor(
    private readonly chain: Chain,
    private readonly detail: Detail,
  ) {
    this.changes = new ChangeListing(chain.world, detail === "changes");
  }

  stop(): void {
    this.changes.stop();
  }

  /** Call it right after each step. `aim` is the instance that the step was aimed at, if any. */
  finish(step: Step, receipt: Receipt, aim: string | undefined): PlayedStep {
    const { chain, changes, detail } = this;
    const target = receipt.address ?? aim;
    const address = target !== undefined && chain.world.repository.instance(target) ? target : undefined;
    const write = (listing: Listing): JsonObject => this.write(step.index, receipt, address, listing);
    const json = detail === "none" ? {} : write(detail === "all" ? wholeListing(chain.world) : changes);
    const gains = changes.gains();
    changes.endStep();
    const { expect } = step;
    const compare = (actual: JsonObject): Mismatch[] => findMismatches(expect as JsonObject, actual, chain);
    // A mismatch is put into words from the whole receipt, so that it reads the same whatever is printed.
    const holds = !expect || (detail !== "all" && compare(write(expectedListing(chain.world, expect))).length === 0);
    const mismatches = holds ? [] : compare(detail === "all" ? json : write(wholeListing(chain.world)));
    return { step, json, receipt, gains, mismatches };
  }

  private write(step: number, receipt: Receipt, address: string | undefined, listing: Listing): JsonObject {
    const { host, world } = this.chain;
    const balances = listing.holders("balances").map((each) => [each.name, `${world.ledger.balance(each.address)}`]);
    const { outcome, code, message, module, warnings } = receipt;
    const fields = {
      step,
      outcome,
      code,
      message,
      module,
      address: receipt.address,
      returnHex: receipt.returnHex,
      return: receipt.return,
      events: receipt.events,
      gas: receipt.gas?.toString(),
      energy: receipt.energy?.toString(),
      chargedGas: receipt.chargedGas?.toString(),
      stateHash: receipt.stateHash,
      warnings: warnings.length > 0 ? warnings : undefined,
      ...host.receiptFields?.(address, listing),
      balances: Object.fromEntries(balances),
    };
    return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as JsonObject;
  }
}
