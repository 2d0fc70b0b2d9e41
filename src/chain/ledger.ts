import type { Table } from "../state/index.ts";

/**
 * Who holds how much of one currency, by address. Hosts ask `covers` wherever that is all they need to know, since
 * transactions that only ask it and `add` can run in parallel even when they share a payer.
 */
export class Ledger {
  constructor(protected readonly balances: Table<bigint>) {}

  balance(address: string): bigint {
    return this.balances.get(address) ?? 0n;
  }

  covers(address: string, amount: bigint): boolean {
    return amount === 0n || this.balance(address) >= amount;
  }

  /** The amount may be negative, if the balance covers it. */
  add(address: string, amount: bigint): void {
    // An empty balance has no row, so that the state follows from the sum of the amounts alone.
    if (amount !== 0n) this.balances.set(address, this.balance(address) + amount || undefined);
  }

  move(from: string, to: string, amount: bigint): void {
    this.add(from, -amount);
    this.add(to, amount);
  }
}
