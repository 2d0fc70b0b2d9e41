import { equalBytes, NO_BYTES } from "../common/bytes.ts";
import { InputError } from "../common/errors.ts";
import { quote } from "../common/text.ts";
import type { TraceCall } from "./call-tree.ts";
import type { Chain } from "./chain.ts";
import { prepareItem, type BlockItem } from "./items.ts";
import { Receipt } from "./receipt.ts";
import type { Result } from "./transaction.ts";

/** Says what `chain.estimate` found out about a transaction. */
export interface Estimate {
  /** `limit` is a value for this option: `energyLimit`, `fuelLimit` or `gasLimit`. */
  readonly option: string;
  /** With this the transaction does what it does with no limit given. With one less, it does not. */
  readonly limit: number;
  /** On a chain that has `chargedGas`, a wallet should send this gas limit. It covers all that is billed. */
  readonly walletLimit?: number;
  /**
   * The transaction is billed for this much, in the unit of the limit. Where a chain rounds, or limits each call, the
   * two differ.
   */
  readonly used: number;
  /** They add up to `used`. They go by kind of charge where the chain has kinds, and else by entrypoint. */
  readonly parts: Readonly<Record<string, number>>;
  /** This is the receipt of the trial run, which changed nothing. It has the fee and the call tree. */
  readonly receipt: Receipt;
}

/** */
export function estimate(chain: Chain, item: BlockItem): Estimate {
  const { executor, requests, host } = chain;
  const option = host.limitOption ?? "gasLimit";
  const transaction = prepareItem(requests, item);
  if ("transaction" in item) throw new InputError("an estimate is of a deploy, init, call or view");
  const receipt = new Receipt(executor.rehearse(transaction, true), chain);
  const { result, outcome, message = "" } = receipt;
  if (outcome !== "success")
    throw new InputError(`there is no estimate, since the outcome is ${quote(outcome)}: ${message}`);
  const used = result.energy ?? result.gas ?? 0;
  const suffices = (limit: number): boolean =>
    isSameRun(executor.rehearse(prepareItem(requests, { ...item, [option]: limit }), false), result);
  const parts = host.costParts?.(result) ?? gasByEntrypoint(receipt.trace);
  const { chargedGas } = result;
  const isFree = used === 0 && (chargedGas === undefined || transaction.kind === "deploy");
  const limit = isFree ? 0 : leastThat(suffices, used);
  return { option, limit, ...(chargedGas !== undefined && { walletLimit: chargedGas }), used, parts, receipt };
}

/** Success is not enough: a caller may carry on after its callee has run out. */
function isSameRun(run: Result, wanted: Result): boolean {
  const isSameCost = run.gas === wanted.gas && run.energy === wanted.energy;
  return (
    run.outcome === "success" && isSameCost && equalBytes(run.returnBytes ?? NO_BYTES, wanted.returnBytes ?? NO_BYTES)
  );
}

/** Steps out from the guess, which is nearly always right or one short, until it has the answer between two numbers. */
function leastThat(suffices: (limit: number) => boolean, guess: number): number {
  let [tooLittle, enough] = [-1, guess];
  for (let step = 1; !suffices(enough); step *= 2) {
    [tooLittle, enough] = [enough, enough + step];
    if (enough > Number.MAX_SAFE_INTEGER) {
      throw new InputError(
        "no limit gives the same result twice. Can the sender pay for it, and do mocks keep to one reply?",
      );
    }
  }
  for (let trial = enough - 1; trial > tooLittle; trial = Math.floor((tooLittle + enough) / 2)) {
    if (suffices(trial)) enough = trial;
    else tooLittle = trial;
  }
  return enough;
}

function gasByEntrypoint(root: TraceCall | undefined): Record<string, number> {
  const parts: Record<string, number> = {};
  const add = (call: TraceCall): void => {
    const callees = call.steps.filter((step) => step.kind === "call");
    const label = entrypointLabel(call.name ?? call.address, call.entry);
    parts[label] = callees.reduce((own, { gas }) => own - gas, (parts[label] ?? 0) + call.gas);
    callees.forEach(add);
  };
  if (root) add(root);
  return parts;
}

/** `token.transfer`, or `token (init)`. */
export function entrypointLabel(instance: string, entry: string | undefined): string {
  return entry === undefined ? `${instance} (init)` : `${instance}.${entry}`;
}
