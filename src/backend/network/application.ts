import path from "node:path";
import { storedChainName } from "../../chain/index.ts";
import { concatBytes } from "../../common/bytes.ts";
import { InputError, messageOf } from "../../common/errors.ts";
import { sha256 } from "../../common/hash.ts";
import { printable } from "../../common/text.ts";
import type { EngineName } from "../../engines/index.ts";
import { DiskStore } from "../../state/disk/index.ts";
import { State, type StateChange, type TableDefinition } from "../../state/index.ts";
import { BackendChain } from "../chain.ts";
import { BlockMachine, StatusError, type BlockEntry, type Service } from "../node/index.ts";
import { millisecondsOf, VERDICT, type Handlers } from "./abci.ts";
import { requireChain, type NetworkChain } from "./network-chain.ts";
import { ensureAccount, genesisChain } from "./genesis.ts";
import { Mempool } from "./mempool.ts";
import { Proposals } from "./proposals.ts";
import type { Pulse } from "./pulse.ts";
import { Restoration } from "./restoration.ts";
import { Snapshots } from "./snapshots.ts";
import { behaviourOf, termsOf, type Terms } from "./terms.ts";
import { applicationHash, hashChanges, indexed } from "../application-hash.ts";

export interface ApplicationOptions {
  readonly kind: NetworkChain;
  readonly engine?: EngineName;
  readonly workers?: number;
  /** In blocks; 0 takes none. */
  readonly snapshotInterval: number;
  /** By default, or with 0, all blocks are kept. */
  readonly keepBlocks?: number;
  /** The version that genesis states. A state of another version is refused. */
  readonly applicationVersion?: number;
  readonly pulse?: Pulse;
  broadcast(raw: Uint8Array): void;
  warn(message: string): void;
}

export interface Running {
  readonly chain: BackendChain;
  readonly machine: BlockMachine;
  readonly mempool: Mempool;
  readonly proposals: Proposals;
  readonly service: Service;
  readonly terms: Terms;
}

const REFUSED = 1;
/**
 * Every block changes the state, since that holds its height and time, and CometBFT follows each new application hash
 * with another block. So that a network can rest, an empty block repeats the last hash, which this table then holds.
 */
const REPEATED_HASH: TableDefinition<string> = { name: "archive-network-repeated-hash" };
/** Every so many blocks give the state's own hash even if they are empty, since a snapshot needs such a block. */
const FRESH_HASH_EVERY = 10;

/** Tollway as CometBFT sees it. A block of the one is the block of the same height of the other. */
export class Application {
  /** Absent until genesis or a snapshot has given it a state. */
  running: Running | undefined;
  onCommit: (running: Running) => void = () => {};
  private hash: Buffer | undefined;
  private isSnapshotDue = false;
  private restoration: Restoration | undefined;
  private readonly snapshots: Snapshots;
  private readonly db: string;

  constructor(
    home: string,
    private readonly options: ApplicationOptions,
  ) {
    this.db = path.join(home, "state");
    this.snapshots = new Snapshots(path.join(home, "snapshots"));
    this.open([]);
  }

  readonly handlers: Handlers = {
    info: () => {
      const { applicationVersion } = this.running?.terms ?? this.options;
      return {
        height: this.running?.machine.head.height,
        hash: this.hash,
        ...(applicationVersion && { applicationVersion }),
      };
    },
    query: () => ({ code: REFUSED, log: "queries go to the replica's gRPC port" }),
    initChain: ({ state, time }) => this.begin(String(state), millisecondsOf(time)),
    checkTx: ({ tx }) => this.check(tx),
    prepareProposal: ({ txs, time, maxBytes }) => {
      if (this.options.pulse?.needsFreshTime) return { txs: [] };
      return { txs: this.ready.proposals.make(this.read(txs), millisecondsOf(time), maxBytes) };
    },
    processProposal: ({ txs, time }) => {
      const fits = this.ready.proposals.fits(this.read(txs), millisecondsOf(time));
      return { status: fits ? VERDICT.accept : VERDICT.rejectProposal };
    },
    finalizeBlock: ({ txs, height, time }) => this.finalize(txs, height, millisecondsOf(time)),
    commit: () => this.commit(),
    listSnapshots: () => ({ snapshots: this.snapshots.list() }),
    loadSnapshotChunk: ({ height, index }) => ({ chunk: this.snapshots.read(height, index) }),
    offerSnapshot: ({ snapshot, hash }) => {
      if (this.running) {
        throw new InputError(printable(`state sync needs an empty replica. Remove ${this.db}, and start again`));
      }
      this.endRestoration();
      this.restoration = Restoration.of(snapshot, hash, this.db);
      return { result: this.restoration ? VERDICT.accept : VERDICT.rejectOffer };
    },
    applySnapshotChunk: ({ index, chunk, sender }) => {
      const result = this.restoration?.apply(index, chunk) ?? VERDICT.rejectSnapshot;
      if (this.restoration?.isComplete) this.open([]);
      if (this.running || result === VERDICT.rejectSnapshot) this.endRestoration();
      return result === VERDICT.retryChunk ? { result, refetch: [index], rejectSenders: [sender] } : { result };
    },
  };

  async close(): Promise<void> {
    this.endRestoration();
    this.running?.machine.queries.close();
    await this.running?.chain.close();
  }

  private endRestoration(): void {
    this.restoration?.close();
    this.restoration = undefined;
  }

  private get ready(): Running {
    if (this.running) return this.running;
    throw new StatusError("UNAVAILABLE", "the replica has no state yet");
  }

  /** The first rows go in with one write, so a store has all of a state or none. */
  private open(firstRows: readonly StateChange[]): void {
    const store = DiskStore.open(this.db);
    let name: string | undefined;
    try {
      if (firstRows.length > 0) store.write(firstRows);
      name = storedChainName(new State(store));
    } finally {
      store.close();
    }
    if (name === undefined) return;
    const { kind, engine, workers } = this.options;
    requireChain(kind, name);
    const chain = new BackendChain(kind.definition, { db: this.db, engine, workers });
    try {
      this.running = this.run(chain);
    } catch (error) {
      void chain.close();
      throw error;
    }
    this.hash = reportedHash(chain.world.state);
  }

  private run(chain: BackendChain): Running {
    const terms = termsOf(chain);
    const { kind, broadcast, pulse, keepBlocks, applicationVersion = terms.applicationVersion } = this.options;
    if (applicationVersion !== terms.applicationVersion) {
      const problem = `${this.db} is of application version ${terms.applicationVersion}, and the genesis states ${applicationVersion}`;
      throw new InputError(printable(`${problem}. Restore the genesis that this replica began with`));
    }
    const { hasAllPayloads, countsUsedEnergy, keepsReceipts } = behaviourOf(applicationVersion);
    const rules = kind.rules(chain, hasAllPayloads);
    const machine = new BlockMachine(chain, rules, { keepBlocks, keepsReceipts, countsUsedEnergy });
    const mempool = new Mempool(machine, broadcast, pulse);
    const proposals = new Proposals(machine, mempool, countsUsedEnergy);
    return { chain, machine, mempool, proposals, terms, service: kind.service(machine, mempool) };
  }

  /** CometBFT asks at each start until there is a block. */
  private begin(genesisState: string, time: number): object {
    const { rows, hash } = indexed([...genesisChain(this.options.kind, JSON.parse(genesisState), time).rows()]);
    if (!this.running) this.open(rows);
    if (this.hash?.equals(hash)) return { hash };
    throw new InputError(printable(`${this.db} was made from another genesis. It has no blocks, so remove it`));
  }

  private read(txs: readonly Uint8Array[]): ReturnType<Mempool["read"]>[] {
    return txs.map((raw) => this.ready.mempool.read(raw));
  }

  private async check(raw: Uint8Array): Promise<object> {
    try {
      await this.ready.mempool.check(raw);
      return {};
    } catch (error) {
      return { code: REFUSED, log: messageOf(error) };
    }
  }

  private finalize(txs: readonly Uint8Array[], height: number, time: number): object {
    const { machine, chain, terms } = this.ready;
    const { state } = chain.world;
    if (height !== machine.head.height + 1) {
      const problem = `CometBFT gave block ${height}, but ${this.db} is at block ${machine.head.height}`;
      throw new InputError(printable(problem));
    }
    const { header, entries } = machine.execute(this.read(txs), time);
    this.addAccounts(entries);
    const repeats =
      behaviourOf(terms.applicationVersion).canRest && header.count === 0 && height % FRESH_HASH_EVERY !== 0;
    chain.change(() => {
      hashChanges(state, state.pendingChanges());
      if (repeats) state.table(REPEATED_HASH).set("", this.hash?.toString("hex"));
      else state.table(REPEATED_HASH).delete("");
    });
    return { results: resultsOf(entries), hash: reportedHash(state) };
  }

  /** The accounts that the operator has asked for are made at the end of the block. */
  private addAccounts(entries: readonly BlockEntry[]): void {
    const [{ chain, terms }, { kind }] = [this.ready, this.options];
    for (const entry of entries) {
      if (entry.refusal || entry.signed.account !== terms.operator || entry.result.outcome !== "success") continue;
      const key = kind.requestedKey(entry.signed.transaction);
      if (key !== undefined && kind.isPublicKey(key)) ensureAccount(kind, chain, key);
    }
  }

  private commit(): object {
    const { machine, chain } = this.ready;
    const { snapshotInterval, warn } = this.options;
    const { state } = chain.world;
    machine.commit();
    this.hash = reportedHash(state);
    const { height } = machine.head;
    this.isSnapshotDue ||= height % snapshotInterval === 0;
    if (this.isSnapshotDue && state.table(REPEATED_HASH).get("") === undefined) {
      this.isSnapshotDue = false;
      this.snapshots
        .take(this.db, height)
        .catch((error) => warn(`no snapshot of block ${height}: ${messageOf(error)}`));
    }
    this.onCommit(this.ready);
    return { retainHeight: this.retainHeight(height) };
  }

  /** Returns the first block that CometBFT must keep, or 0 for all. */
  private retainHeight(height: number): number {
    const { keepBlocks, snapshotInterval } = this.options;
    if (!keepBlocks || height <= keepBlocks) return 0;
    const served = snapshotInterval > 0 ? this.snapshots.oldestHeight : undefined;
    return Math.min(height + 1 - keepBlocks, served ?? Infinity);
  }
}

function reportedHash(state: State): Buffer {
  const repeated = state.table(REPEATED_HASH).get("");
  return repeated === undefined ? applicationHash(state) : Buffer.from(repeated, "hex");
}

/**
 * CometBFT puts `data` under the next header, so replicas must agree on outcomes as well as on state. The last result
 * has one hash of them all, since a hash for each would take a tenth as long as running them.
 */
function resultsOf(entries: readonly BlockEntry[]): object[] {
  const data = sha256(concatBytes(entries.flatMap((entry) => (entry.refusal ? [] : [entry.outcome.bytes]))));
  const results = entries.map(({ refusal }): object => (refusal ? { code: REFUSED, log: refusal.message } : {}));
  return results.length === 0 ? results : results.with(-1, { ...results.at(-1), data });
}
