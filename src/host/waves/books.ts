import type { Ledger, World } from "../../chain/index.ts";
import { BYTES_CODEC, type Table, type TableDefinition } from "../../state/index.ts";
import { CODE, NodeFailure } from "./codes.ts";
import { SYSTEM_TOKEN } from "./ids.ts";

export interface Asset {
  /** Absent for one that an account was given at the start. */
  readonly issuer?: string;
  readonly name: string;
  readonly description: string;
  readonly decimals: number;
  readonly reissuable: boolean;
  readonly quantity: bigint;
}

export interface Lease {
  readonly contract: string;
  readonly recipient: string;
  readonly amount: bigint;
  readonly active: boolean;
}

/** One for each contract. A key has one character for each byte, and a value is as values.ts says. */
const STORAGE: TableDefinition<Uint8Array> = { name: "waves-storage", codec: BYTES_CODEC, hashed: true };
const ASSETS: TableDefinition<Asset> = { name: "waves-assets" };
/** One for each holder, of the assets that it has ever held. */
const HOLDINGS: TableDefinition<true> = { name: "waves-holdings" };
const LEASES: TableDefinition<Lease> = { name: "waves-leases" };
/** The sum of each contract's active leases. */
const LEASED: TableDefinition<bigint> = { name: "waves-leased" };
const ALIASES: TableDefinition<string> = { name: "waves-aliases" };
const PUBLIC_KEYS: TableDefinition<Uint8Array> = { name: "waves-public-keys", codec: BYTES_CODEC };

/** What the node keeps, beyond what every chain does. */
export class Books {
  readonly assets: Table<Asset>;
  readonly leases: Table<Lease>;
  /** To addresses. */
  readonly aliases: Table<string>;
  /** By address, for each of the chain's accounts. */
  readonly publicKeys: Table<Uint8Array>;
  private readonly leased: Table<bigint>;

  constructor(readonly world: World) {
    const { state } = world;
    this.assets = state.table(ASSETS);
    this.leases = state.table(LEASES);
    this.leased = state.table(LEASED);
    this.aliases = state.table(ALIASES);
    this.publicKeys = state.table(PUBLIC_KEYS);
  }

  storage(contract: string): Table<Uint8Array> {
    return this.world.state.table(STORAGE, contract);
  }

  balance(asset: string, holder: string): bigint {
    return this.ledger(asset)?.balance(holder) ?? 0n;
  }

  /** The asset must exist, unless the amount is 0. */
  credit(asset: string, holder: string, amount: bigint): void {
    if (amount === 0n) return;
    this.ledger(asset)?.add(holder, amount);
    if (asset === SYSTEM_TOKEN) return;
    const holdings = this.world.state.table(HOLDINGS, holder);
    if (!holdings.get(asset)) holdings.set(asset, true);
  }

  /** @throws NodeFailure */
  debit(asset: string, holder: string, amount: bigint): void {
    const ledger = this.ledger(asset);
    if (amount < 0n) throw new NodeFailure(CODE.badTransfer, `the amount ${amount} is negative`);
    if (amount > 0n && !ledger?.covers(holder, amount)) {
      const held = `${this.balance(asset, holder)} of ${asset || "the system token"}`;
      throw new NodeFailure(CODE.badTransfer, `${holder} has ${held}, which is less than ${amount}`);
    }
    ledger?.add(holder, -amount);
  }

  /** @throws NodeFailure */
  move(asset: string, from: string, to: string, amount: bigint): void {
    this.debit(asset, from, amount);
    this.credit(asset, to, amount);
  }

  /** Records a new contract, so that `leasedBy` need not search for its leases. */
  openContract(contract: string): void {
    this.leased.set(contract, 0n);
  }

  /** A contract that release 0.1.0 stored has no sum, and gets one from its leases when it is first needed. */
  leasedBy(contract: string): bigint {
    let sum = this.leased.get(contract);
    if (sum !== undefined) return sum;
    sum = 0n;
    for (const [, lease] of this.leases.entries()) if (lease.active && lease.contract === contract) sum += lease.amount;
    this.leased.set(contract, sum);
    return sum;
  }

  /** Records a new lease, or the end of one. */
  setLease(id: string, lease: Lease): void {
    this.leased.set(lease.contract, this.leasedBy(lease.contract) + (lease.active ? lease.amount : -lease.amount));
    this.leases.set(id, lease);
  }

  knows(asset: string): boolean {
    return this.ledger(asset) !== undefined;
  }

  assetsOf(holder: string): string[] {
    const holdings = this.world.state.table(HOLDINGS, holder);
    return holdings.entries().map(([asset]) => asset);
  }

  private ledger(asset: string): Ledger | undefined {
    if (asset === SYSTEM_TOKEN) return this.world.ledger;
    return this.assets.get(asset) && this.world.ledgerOf(asset);
  }
}
