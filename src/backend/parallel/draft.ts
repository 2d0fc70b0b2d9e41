import { Ledger, World } from "../../chain/index.ts";
import { addRow, State } from "../../state/index.ts";
import type { AnyTable, Key, Row, Table, TableDefinition } from "../../state/index.ts";

/** Gives the value of a row in the state that a draft lies over. */
export type RowSource = (table: AnyTable, key: Key) => unknown;

/** That a balance, before the transaction, was or was not at least `amount`. */
export interface BalanceCheck {
  readonly asset: string;
  readonly address: string;
  readonly amount: bigint;
  readonly isCovered: boolean;
}

/** What a transaction has added to each balance, by asset. It is a table so that a failed nested call undoes it. */
export const CREDITS: TableDefinition<bigint> = { name: "credits" };

/** Two rows may share an id, which costs at most a needless retry. */
export function rowId(table: AnyTable, key: Key): string {
  return `${table.name} ${key}`;
}

/** The state of one transaction that may not count. It starts empty, so each row that is touched passes `load`. */
export class Draft extends State {
  checks: BalanceCheck[] = [];
  private loaded: Row[] = [];

  constructor(readonly source: RowSource) {
    super();
    this.isPartial = true;
  }

  reads(): string[] {
    return this.loaded.filter(({ table }) => table.definition !== CREDITS).map(({ table, key }) => rowId(table, key));
  }

  writes(): Row[] {
    return [...new Set(this.changedRows)];
  }

  clear(): void {
    this.rollback(0);
    for (const row of this.loaded) this.forget(row);
    this.dropEmptyTables();
    this.loaded = [];
    this.checks = [];
  }

  override load(asking: AnyTable, key: Key): Row {
    const table = this.current(asking);
    const known = table.rows.get(key);
    if (known) return known;
    const row = addRow(table, key, table.definition === CREDITS ? undefined : this.source(table, key));
    this.loaded.push(row);
    return row;
  }

  override keysOf(): never {
    throw new Error("a listing of keys cannot be checked afterwards");
  }

  override hashOf(): never {
    throw new Error("a table's hash is known only in order");
  }
}

export class DraftWorld extends World {
  protected override ledgerOver(balances: Table<bigint>): Ledger {
    return new DraftLedger(balances, this.state as Draft);
  }
}

/** Notes a check and a credit in place of a read and a write, so that transactions may share a payer or a payee. */
class DraftLedger extends Ledger {
  constructor(
    balances: Table<bigint>,
    private readonly draft: Draft,
  ) {
    super(balances);
  }

  override balance(address: string): bigint {
    return super.balance(address) + this.credit(address);
  }

  override covers(address: string, wanted: bigint): boolean {
    if (wanted === 0n) return true;
    const amount = wanted - this.credit(address);
    const isCovered = ((this.draft.source(this.balances, address) as bigint | undefined) ?? 0n) >= amount;
    this.draft.checks.push({ asset: this.balances.scope, address, amount, isCovered });
    return isCovered;
  }

  override add(address: string, amount: bigint): void {
    if (amount !== 0n) this.credits.set(address, this.credit(address) + amount);
  }

  private credit(address: string): bigint {
    return this.credits.get(address) ?? 0n;
  }

  private get credits(): Table<bigint> {
    return this.draft.table(CREDITS, this.balances.scope);
  }
}
