import type { Tracer, World } from "../../chain/index.ts";
import { gas } from "../../machine/index.ts";
import type { Table } from "../../state/index.ts";
import type { Accounts } from "./accounts.ts";
import type { TraceElement } from "./details.ts";
import type { Energy } from "./energy.ts";
import { amountTooLarge, type Failure } from "./failures.ts";
import type { Modules } from "./modules.ts";
import type { Payloads } from "./payloads.ts";
import type { Protocol } from "./protocols.ts";
import type { Reserves } from "./reserves.ts";
import type { Settings } from "./settings.ts";
import { Freeze, StateVersion, TrieStore, type NodeAllowance } from "./trie/index.ts";

/** The parts of a chain that outlast a transaction. */
export interface Environment {
  readonly world: World;
  readonly settings: Settings;
  readonly accounts: Accounts;
  readonly reserves: Reserves;
  readonly modules: Modules;
  readonly payloads: Payloads;
  /** The state of each V0 instance. */
  readonly byteStates: Table<Uint8Array>;
}

/** An account or an instance, as it sends a message or coins. */
export interface Sender {
  /** As it was written. */
  readonly address: string;
  /** Where the ledger has its coins. A view that has no sender has none, and may send any amount. */
  readonly holder: string | undefined;
  /** The account that stands for it: itself, or an instance's owner. */
  readonly account: string;
}

/** A V1 state as later calls in the transaction will find it. */
export interface Publication {
  readonly address: string;
  readonly version: StateVersion;
  /** Changes whenever a call has used a function that may change the state. It is 0 until then. */
  readonly stamp: number;
  readonly earlier: Publication | undefined;
}

export interface Checkpoint {
  readonly journal: number;
  readonly publications: number;
  readonly trace: number;
}

/**
 * This limit is Tollway's own, and keeps a transaction's tries within a heap of 1 GB. A transaction that stored so many
 * nodes would run out of energy on the chain too, so the limit rises with an energy limit that could pay for them.
 */
const MOST_NODES = 1_500_000;
const ENERGY_PER_ALLOWED_NODE = 2;

/** One transaction while it runs. */
export class Execution implements NodeAllowance {
  nodesLeft: number;
  readonly world: World;
  readonly protocol: Protocol;
  readonly trace: TraceElement[] = [];
  private readonly published = new Map<string, Publication>();
  private readonly publications: Publication[] = [];
  private stamps = 0;

  constructor(
    readonly environment: Environment,
    readonly energy: Energy,
    readonly tracer: Tracer | undefined,
    readonly sender: Sender,
    /** The account that started the transaction, as it was written. */
    readonly invoker: string,
    private readonly payer: string | undefined,
    private readonly deposit: bigint,
  ) {
    this.world = environment.world;
    this.protocol = environment.settings.protocol;
    this.nodesLeft = this.mostNodes;
  }

  private get mostNodes(): number {
    return Math.max(MOST_NODES, Math.floor(this.energy.limit / ENERGY_PER_ALLOWED_NODE));
  }

  exceedNodes(): void {
    this.energy.exhaustedBy = `the transaction passed Tollway's limit of ${this.mostNodes} new nodes of state`;
    gas.charge(gas.remaining() + 1);
  }

  /** The price of the whole energy limit is out of the payer's reach until the transaction ends. */
  depositOf(holder: string): bigint {
    return holder === this.payer ? this.deposit : 0n;
  }

  lacksFunds({ address, holder }: Sender, amount: bigint): Failure | undefined {
    if (amount === 0n || holder === undefined) return undefined;
    const deposit = this.depositOf(holder);
    const reserved = this.environment.reserves.total(holder);
    if (this.world.ledger.covers(holder, amount + deposit + reserved)) return undefined;
    return amountTooLarge(address, amount, deposit, reserved);
  }

  pay({ holder }: Sender, to: string, amount: bigint): void {
    if (amount === 0n) return;
    if (holder !== undefined) this.world.ledger.add(holder, -amount);
    this.world.ledger.add(to, amount);
  }

  /** An instance's state as it was before the transaction. */
  thaw(address: string): StateVersion {
    return StateVersion.thaw(new TrieStore(this.world.state, address), !this.protocol.keepsGeneration, this);
  }

  publicationOf(address: string): Publication | undefined {
    return this.published.get(address);
  }

  publish(address: string, version: StateVersion, isChanged: boolean): void {
    const earlier = this.published.get(address);
    const publication = { address, version, stamp: isChanged ? ++this.stamps : (earlier?.stamp ?? 0), earlier };
    this.published.set(address, publication);
    this.publications.push(publication);
  }

  /** Charges for the V1 states as they stand, and stores them if they are to be kept. */
  settleStates(keep: boolean): void {
    for (const { version } of this.published.values()) {
      const freeze = new Freeze(version.use());
      this.energy.charge("storage", freeze.size);
      if (keep) freeze.save();
    }
  }

  checkpoint(): Checkpoint {
    return { journal: this.world.state.mark(), publications: this.publications.length, trace: this.trace.length };
  }

  /** Undoes all but the energy that was spent. */
  rollback({ journal, publications, trace }: Checkpoint): void {
    this.world.state.rollback(journal);
    this.trace.length = trace;
    while (this.publications.length > publications) {
      const { address, earlier } = this.publications.pop() as Publication;
      if (earlier) this.published.set(address, earlier);
      else this.published.delete(address);
    }
  }

  /**
   * The node lists V0's elements and V1's from opposite ends, so a callee of the other version comes out backwards
   * (`handleContractUpdateV0`, `handleContractUpdateV1`).
   */
  reverseTraceFrom(start: number): void {
    for (const element of this.trace.splice(start).reverse()) this.trace.push(element);
  }
}
