import type { Ledger, World } from "../../../chain/index.ts";
import type { Table, TableDefinition } from "../../../state/index.ts";

/** The second version of the methods counts in this many parts of the first version's unit. */
export const PARTS = 1_000_000_000n;

export interface TokenFacts {
  readonly symbol: "ONT" | "ONG";
  readonly address: string;
  /** These two are in the first version's terms. */
  readonly decimals: bigint;
  readonly supply: bigint;
}

export const ONT: TokenFacts = { symbol: "ONT", address: "01".padStart(40, "0"), decimals: 0n, supply: 10n ** 9n };
export const ONG: TokenFacts = { symbol: "ONG", address: "02".padStart(40, "0"), decimals: 9n, supply: 10n ** 18n };

/** By holder: the parts beyond the whole units that are in the ledger. */
const FRACTIONS: TableDefinition<bigint> = { name: "ontology-fractions" };
/** By owner and spender. Under the owner alone is the sum of what it allows. */
const ALLOWANCES: TableDefinition<bigint> = { name: "ontology-allowances" };

/** The balances and allowances of a native token, in parts. */
export class Token {
  /** Whole units. ONG is the chain's own coin. */
  readonly ledger: Ledger;
  private readonly fractions: Table<bigint>;
  private readonly allowances: Table<bigint>;

  constructor(
    world: World,
    readonly facts: TokenFacts,
  ) {
    this.ledger = facts === ONG ? world.ledger : world.ledgerOf(facts.symbol);
    this.fractions = world.state.table(FRACTIONS, facts.symbol);
    this.allowances = world.state.table(ALLOWANCES, facts.symbol);
  }

  balance(holder: string): bigint {
    return this.ledger.balance(holder) * PARTS + (this.fractions.get(holder) ?? 0n);
  }

  /** The amount may be negative, if the balance covers it. */
  add(holder: string, amount: bigint): void {
    const balance = this.balance(holder) + amount;
    this.ledger.add(holder, balance / PARTS - this.ledger.balance(holder));
    if (amount % PARTS !== 0n) this.fractions.set(holder, balance % PARTS || undefined);
  }

  /** Without a spender, it is the sum over all. */
  allowance(owner: string, spender = ""): bigint {
    return this.allowances.get(owner + spender) ?? 0n;
  }

  allow(owner: string, spender: string, amount: bigint): void {
    this.allowances.set(owner, this.allowance(owner) - this.allowance(owner, spender) + amount || undefined);
    this.allowances.set(owner + spender, amount || undefined);
  }
}
