import { BYTES_CODEC, type State, type Table, type TableDefinition } from "../../state/index.ts";

/** Where an address keeps its storage, if not under its own name. */
interface Home {
  readonly scope: string;
  /** How often a contract at this address has migrated or destroyed itself. */
  readonly retirements: number;
}

/** Keys are byte strings. */
const STORAGE: TableDefinition<Uint8Array> = { name: "ontology-storage", codec: BYTES_CODEC, hashed: true };
const HOMES: TableDefinition<Home> = { name: "ontology-homes" };

/** Each contract's storage. A table changes hands whole, so migration and destruction take no time by its size. */
export class Storages {
  private readonly homes: Table<Home>;

  constructor(private readonly state: State) {
    this.homes = state.table(HOMES);
  }

  of(address: string): Table<Uint8Array> {
    return this.state.table(STORAGE, this.scopeOf(address));
  }

  isRetired(address: string): boolean {
    return (this.homes.get(address)?.retirements ?? 0) > 0;
  }

  /** Leaves the address with empty storage, which a call that is still running there may go on using. */
  retire(address: string, heir?: string): void {
    if (heir !== undefined) this.homes.set(heir, { scope: this.scopeOf(address), retirements: 0 });
    const retirements = (this.homes.get(address)?.retirements ?? 0) + 1;
    this.homes.set(address, { scope: `${address}/${retirements}`, retirements });
  }

  private scopeOf(address: string): string {
    return this.homes.get(address)?.scope ?? address;
  }
}
