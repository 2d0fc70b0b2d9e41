import { BlockHashes, type Chain, type Result } from "../../chain/index.ts";
import { invalid, StatusError } from "./status.ts";
import type { Outcome, SignedTransaction, TransactionRules } from "./rules.ts";

/** What came of one of the transactions that were put forward for a block. One that is refused is not in it. */
export type BlockEntry = Included | { readonly refusal: StatusError; readonly signed?: SignedTransaction };

export interface Included {
  readonly refusal?: undefined;
  readonly signed: SignedTransaction;
  readonly result: Result;
  readonly outcome: Outcome;
}

/** Bounds the work that is lost when a transaction turns out not to take its nonce. */
const PLAN_LENGTH = 512;

/** A transaction that is refused with this may run in a later block. */
export const BLOCK_IS_FULL = new StatusError("RESOURCE_EXHAUSTED", "the block's energy has been used");

export function expiryProblem({ expiry }: SignedTransaction, time: number): StatusError | undefined {
  return expiry < time ? invalid(`Stale: it expired at ${expiry} ms, and block time is ${time} ms`) : undefined;
}

export function nonceProblem({ nonce, account }: SignedTransaction, next: number): StatusError | undefined {
  if (nonce === undefined || nonce === next) return undefined;
  return invalid(`${nonce < next ? "Duplicate nonce" : "Nonce too large"}: the next of ${account} is ${next}`);
}

/** Runs the transactions of one block, at the chain's present time. */
export class BlockRun {
  readonly entries: BlockEntry[] = [];
  readonly included: Included[] = [];
  /** The next nonce of each account that has sent one of them. */
  readonly nonces = new Map<string, number>();
  private readonly candidates: (SignedTransaction | StatusError)[] = [];

  constructor(
    private readonly chain: Chain,
    private readonly rules: TransactionRules,
    private readonly storedNonce: (account: string) => number,
    list: readonly (Uint8Array | SignedTransaction)[],
    check: (given: Uint8Array | SignedTransaction) => SignedTransaction | StatusError,
    /** No transaction starts once this much has been used. */
    private energyLeft = Infinity,
  ) {
    const { candidates } = this;
    for (const given of list) {
      const candidate = check(given);
      candidates.push(candidate);
      // What follows must be checked against the keys that this one leaves.
      if (!(candidate instanceof StatusError) && candidate.changesKeys) this.runCandidates();
    }
    this.runCandidates();
  }

  private runCandidates(): void {
    while (this.entries.length < this.candidates.length) this.follow(this.plan());
  }

  /** The next entries, on the guess that each which may run will get into the block. That lets them run in parallel. */
  private plan(): (BlockEntry | SignedTransaction)[] {
    const { length } = this.entries;
    const { time } = this.chain.block;
    const planned = new Map<string, number>();
    return this.candidates.slice(length, length + PLAN_LENGTH).map((signed) => {
      if (signed instanceof StatusError) return { refusal: signed };
      if (this.energyLeft <= 0) return { refusal: BLOCK_IS_FULL, signed };
      const next = planned.get(signed.account) ?? this.nonces.get(signed.account) ?? this.storedNonce(signed.account);
      const refusal = expiryProblem(signed, time) ?? nonceProblem(signed, next);
      if (refusal) return { refusal, signed };
      planned.set(signed.account, next + 1);
      return signed;
    });
  }

  /** Stops where the guess was wrong, or the block is full. */
  private follow(plan: readonly (BlockEntry | SignedTransaction)[]): void {
    const items = plan.flatMap((step) => ("raw" in step ? { prepared: step.transaction } : []));
    // No answer of a node has the state hash of one transaction.
    const results = new BlockHashes(this.chain).each(this.chain.executeEach(items));
    try {
      for (const step of plan) {
        if (!("raw" in step)) this.entries.push(step);
        else if (!this.include(step, (results.next().value as { result: Result }).result)) return;
      }
    } finally {
      results.return();
    }
  }

  private include(signed: SignedTransaction, result: Result): boolean {
    const outcome = this.rules.outcomeOf(signed, result, this.included.length);
    if (!outcome) {
      this.entries.push({ refusal: invalid(result.message ?? result.outcome), signed });
      return false;
    }
    const entry = { signed, result, outcome };
    this.entries.push(entry);
    this.included.push(entry);
    if (signed.nonce !== undefined) this.nonces.set(signed.account, signed.nonce + 1);
    this.energyLeft -= result.energy ?? 0;
    return this.energyLeft > 0;
  }
}
