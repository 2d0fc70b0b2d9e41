import { engineNamed } from "../engines/index.ts";
import type { Engine } from "../machine/index.ts";
import type { Table, TableDefinition } from "../state/index.ts";
import { locatingEngine } from "../symbols/index.ts";
import type { Archive } from "./archive.ts";
import { traceNamesOf } from "./call-tree.ts";
import type { Decoders } from "./decoders.ts";
import type { Host } from "./host.ts";
import { Tracer } from "./trace.ts";
import type { Result, Transaction } from "./transaction.ts";
import type { World } from "./world.ts";

const SEQUENCE: TableDefinition<number> = { name: "sequence" };

/** Supplies the tracer of each transaction, and hears what came of it. */
export interface Watcher {
  /** This runs the watched transactions in place of the chain's own engine, with the same results. */
  readonly engine?: Engine;
  begin(): Tracer;
  end(result: Result): void;
}

/** Takes a transaction through its host, and then does what is the same on every chain. */
export class Executor {
  watcher: Watcher | undefined = undefined;
  /** While this is set, results get no state hash, and it collects whatever may be the address of a changed instance. */
  unhashed: Set<string> | undefined = undefined;
  private locating: Engine | undefined = undefined;
  private readonly counter: Table<number>;

  constructor(
    private readonly world: World,
    private readonly host: Host,
    public traces: boolean,
    private readonly archive?: Archive,
    private readonly decoders?: Decoders,
  ) {
    this.counter = world.state.table(SEQUENCE);
  }

  get sequence(): number {
    return this.counter.get("") ?? 0;
  }

  /** No other thread has the watcher, the mocks or the symbols. */
  get needsThisThread(): boolean {
    const { repository, symbols } = this.world;
    return this.watcher !== undefined || !repository.mocks.isEmpty || (this.traces && !symbols.isEmpty);
  }

  /** If a host function or the adapter throws, nothing has changed and the exception comes out. */
  execute(transaction: Transaction): Result {
    return this.world.state.transact(() => this.finish(transaction, this.run(transaction, this.sequence)));
  }

  /** Runs a transaction as the next one, and keeps nothing. */
  rehearse(transaction: Transaction, traces: boolean): Result {
    const { world, host, sequence } = this;
    const tracer = traces ? new Tracer() : undefined;
    return world.state.transact(() => {
      const result = host.execute(transaction, { sequence, tracer });
      return {
        ...result,
        trace: tracer?.frames,
        traceNames: tracer && traceNamesOf(tracer.frames, transaction, world, host),
      };
    });
  }

  /** The host's part. It leaves in the journal the changes that are to stay. */
  run(transaction: Transaction, sequence: number): Result {
    const { state } = this.world;
    const mark = state.mark();
    const tracer = this.watcher?.begin() ?? (this.traces ? new Tracer() : undefined);
    const result = tracer
      ? this.runTraced(transaction, sequence, tracer)
      : this.host.execute(transaction, { sequence, tracer });
    if (result.outcome !== "success" || transaction.kind === "view") state.rollback(mark);
    return result;
  }

  /** Takes the fee, gives the name, counts the transaction and commits it. Nothing that can fail follows the commit. */
  finish(transaction: Transaction, result: Result): Result {
    const { kind, sender, payer = sender, address, as } = transaction;
    const { state, ledger, names, repository } = this.world;
    if (result.fee) ledger.add(payer, -result.fee);
    if (as !== undefined && result.outcome === "success") {
      if (result.address !== undefined) names.bind("instance", as, result.address);
      else if (result.module !== undefined) names.bind("module", as, result.module);
    }
    if (result.outcome !== "success") this.explainFailure(transaction, result);
    if (kind === "init" || kind === "call") this.counter.set("", this.sequence + 1);
    if (result.trace) result.traceNames = traceNamesOf(result.trace, transaction, this.world, this.host);
    result.decode = this.decoders?.of(result);
    state.commit(() => {
      const target = result.address ?? address;
      if (this.unhashed) state.noteOwners(this.unhashed);
      else if (target !== undefined && repository.instance(target)) result.stateHash = this.host.stateHash(target);
      this.watcher?.end(result);
    });
    if (kind !== "view") this.archive?.add(transaction, result);
    return result;
  }

  private runTraced(transaction: Transaction, sequence: number, tracer: Tracer): Result {
    const { world } = this;
    const usual = world.engine;
    try {
      world.engine = this.watcher?.engine ?? this.engineForLines(usual);
      return Object.assign(this.host.execute(transaction, { sequence, tracer }), { trace: tracer.frames });
    } finally {
      world.engine = usual;
    }
  }

  /** Only the interpreter can tell the line of a trap. A chain that was told to translate does so all the same. */
  private engineForLines(usual: Engine): Engine {
    const { symbols } = this.world;
    if (!this.traces || symbols.isEmpty || (usual !== engineNamed("auto") && usual !== engineNamed("interpreter")))
      return usual;
    return (this.locating ??= locatingEngine(symbols, usual));
  }

  private explainFailure({ kind, as, hint }: Transaction, result: Result): void {
    const hasRun = result.outcome === "rejected" || result.outcome === "trapped";
    if (hint !== undefined && hasRun) result.message = `${result.message}. ${hint}`;
    if (as !== undefined) this.world.names.noteFailure(kind === "deploy" ? "module" : "instance", as, result);
  }
}
