import path from "node:path";
import { storedChainName } from "../../chain/index.ts";
import { concatBytes } from "../../common/bytes.ts";
import { InputError, messageOf } from "../../common/errors.ts";
import { sha256 } from "../../common/hash.ts";
import { printable } from "../../common/text.ts";
import type { EngineName } from "../../engines/index.ts";
import { DiskStore } from "../../state/disk/index.ts";
import { State, type StateChange } from "../../state/index.ts";
import { BackendChain } from "../chain.ts";
import { BlockMachine, StatusError, type BlockEntry, type Service } from "../node/index.ts";
import { millisecondsOf, VERDICT, type Handlers } from "./abci.ts";
import { requireChain, type NetworkChain } from "./network-chain.ts";
import { genesisChain } from "./genesis.ts";
import { Mempool } from "./mempool.ts";
import { fitsInBlock, propose } from "./proposals.ts";
import { Restoration, Snapshots } from "./snapshots.ts";
import { applicationHash, hashChanges, indexed } from "../application-hash.ts";

export interface ApplicationOptions {
  readonly kind: NetworkChain;
  readonly engine?: EngineName;
  readonly workers?: number;
  /** In blocks; 0 takes none. */
  readonly snapshotInterval: number;
  broadcast(raw: Uint8Array): void;
  warn(message: string): void;
}

export interface Running {
  readonly chain: BackendChain;
  readonly machine: BlockMachine;
  readonly mempool: Mempool;
  readonly service: Service;
}

const REFUSED = 1;

/** Tollway as CometBFT sees it. A block of the one is the block of the same height of the other. */
export class Application {
  /** Absent until genesis or a snapshot has given it a state. */
  running: Running | undefined;
  onCommit: (running: Running) => void = () => {};
  private hash: Buffer | undefined;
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
    info: () => ({ height: this.running?.machine.head.height, hash: this.hash }),
    query: () => ({ code: REFUSED, log: "queries go to the replica's gRPC port" }),
    initChain: ({ state, time }) => this.begin(String(state), millisecondsOf(time)),
    checkTx: ({ tx }) => this.check(tx),
    // CometBFT offers no more than fits by size, and nothing is added.
    prepareProposal: ({ txs, time, maxBytes }) => ({
      txs: propose(this.ready.machine, this.read(txs), millisecondsOf(time), maxBytes),
    }),
    processProposal: ({ txs, time }) => {
      const fits = fitsInBlock(this.ready.machine, this.read(txs), millisecondsOf(time));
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
      this.restoration = Restoration.of(snapshot, hash);
      return { result: this.restoration ? VERDICT.accept : VERDICT.rejectOffer };
    },
    applySnapshotChunk: ({ index, chunk, sender }) => {
      const result = this.restoration?.apply(index, chunk, (rows) => this.open(rows)) ?? VERDICT.rejectSnapshot;
      if (this.running) this.restoration = undefined;
      return result === VERDICT.retryChunk ? { result, refetch: [index], rejectSenders: [sender] } : { result };
    },
  };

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
    const { kind, engine, workers, broadcast } = this.options;
    requireChain(kind, name);
    const chain = new BackendChain(kind.definition, { db: this.db, engine, workers });
    const machine = new BlockMachine(chain, kind.rules(chain));
    const mempool = new Mempool(machine, broadcast);
    this.running = { chain, machine, mempool, service: kind.service(machine, mempool) };
    this.hash = applicationHash(chain.world.state);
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
    const { machine, chain } = this.ready;
    const { state } = chain.world;
    if (height !== machine.head.height + 1) {
      const problem = `CometBFT gave block ${height}, but ${this.db} is at block ${machine.head.height}`;
      throw new InputError(printable(problem));
    }
    const { entries } = machine.execute(this.read(txs), time);
    chain.change(() => hashChanges(state, state.pendingChanges()));
    return { results: resultsOf(entries), hash: applicationHash(state) };
  }

  private commit(): object {
    const { machine, chain } = this.ready;
    const { snapshotInterval, warn } = this.options;
    machine.commit();
    this.hash = applicationHash(chain.world.state);
    const { height } = machine.head;
    if (height % snapshotInterval === 0) {
      this.snapshots
        .take(this.db, height)
        .catch((error) => warn(`no snapshot of block ${height}: ${messageOf(error)}`));
    }
    this.onCommit(this.ready);
    return {};
  }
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
