import type { Engine } from "../machine/index.ts";
import type { State, Table, TableDefinition } from "../state/index.ts";
import { SymbolTable } from "../symbols/index.ts";
import { Ledger } from "./ledger.ts";
import { Names } from "./names.ts";
import { Repository } from "./repository.ts";

/** Says where in the chain a transaction runs. */
export interface Block {
  /** The first block has the height 1. */
  readonly height: number;
  /** The time is in milliseconds since 1970. */
  readonly time: number;
}

export const BALANCES: TableDefinition<bigint> = { name: "balances" };
const BLOCK: TableDefinition<Block> = { name: "block" };
const FIRST_BLOCK: Block = { height: 1, time: 0 };

/**
 * What a host works on. All that outlasts a transaction must be in `state`: rollback, snapshots, the disk store and
 * worker threads see nothing else. A host may keep only what follows from a module's hash.
 */
export class World {
  readonly names: Names;
  readonly repository: Repository;
  /** The chain's own coin. */
  readonly ledger: Ledger;
  readonly symbols = new SymbolTable();
  private readonly blockTable: Table<Block>;

  constructor(
    readonly state: State,
    public engine: Engine,
  ) {
    this.blockTable = state.table(BLOCK);
    this.names = new Names(state);
    this.repository = new Repository(state, () => this.block);
    this.ledger = this.ledgerOf("");
  }

  get block(): Block {
    return this.blockTable.get("") ?? FIRST_BLOCK;
  }

  set block(block: Block) {
    this.blockTable.set("", block);
  }

  /** For a chain that has other assets. */
  ledgerOf(asset: string): Ledger {
    return this.ledgerOver(this.state.table(BALANCES, asset));
  }

  protected ledgerOver(balances: Table<bigint>): Ledger {
    return new Ledger(balances);
  }
}
