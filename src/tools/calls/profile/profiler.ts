import { entrypointLabel, type Chain, type Result, type TraceFrame } from "../../../chain/index.ts";
import { observedEngine } from "../../../interpret/index.ts";
import type { Engine } from "../../../machine/index.ts";
import { Locator, SymbolTable } from "../../../symbols/index.ts";
import type { Demangle } from "../../demangle/index.ts";
import { Coverage } from "./coverage.ts";
import { FlameNode } from "./flame.ts";
import { mergeModules, type Measurements } from "./measurements.ts";
import { Recorder } from "./recorder.ts";
import { GasTally } from "./tally.ts";

interface KnownModule {
  readonly name: string | undefined;
  /** Each entrypoint's label has the number of its calls. */
  readonly calls: Map<string, number>;
}

/** Measures all that some chains run. Their transactions run on an engine of its own, with the same results. */
export class Profiler {
  readonly tally = new GasTally();
  private readonly root = new FlameNode();
  private readonly counts = new Coverage();
  private readonly modules = new Map<string, KnownModule>();
  private readonly symbols = new SymbolTable();
  private recorder = new Recorder();
  private engine = this.newEngine();

  /** `listener` hears of each transaction, once it has been measured. */
  watch(chain: Chain, listener?: (result: Result) => void): this {
    chain.executor.watcher = {
      engine: (callee, words) => this.engine(callee, words),
      begin: () => {
        // An engine keeps the probes that it has made, and new symbols need new ones.
        if (this.symbols.absorb(chain.world.symbols)) this.engine = this.newEngine();
        return (this.recorder = new Recorder());
      },
      end: (result) => {
        this.add(chain, result);
        listener?.(result);
      },
    };
    return this;
  }

  /** The flame graph's gas is the sum of the receipts'. */
  read(demangle: Demangle): Measurements {
    const { transactions, total, entrypoints } = this.tally;
    const modules = this.counts.read(this.symbols, demangle).map((code) => {
      const { name, calls = [] } = this.modules.get(code.hash) ?? {};
      return { ...code, name, entrypoints: Array.from(calls, ([label, count]) => ({ label, isCalled: count > 0 })) };
    });
    return { transactions, total, entrypoints, flame: this.root.toFlame(demangle), modules: mergeModules(modules) };
  }

  private newEngine(): Engine {
    const locator = new Locator(this.symbols, (program, index, { at, weight, ownPlaces }) => {
      const own = ownPlaces.length > 0 ? this.counts.countsOf(program).lines.countOf(index, at) : undefined;
      return () => {
        if (own) own.runs++;
        this.recorder.reach(weight, own);
      };
    });
    return observedEngine({
      enter: (callee) => {
        locator.enter();
        this.counts.countCall(callee);
        this.recorder.enterFunction(callee, this.symbols);
      },
      leave: (trap) => {
        locator.leave(trap);
        this.recorder.leaveFunction();
      },
      countersOf: (program, index) => this.counts.countersOf(program, index),
      probesOf: (program, instructions, index) => locator.probesOf(program, instructions, index),
    });
  }

  private add(chain: Chain, result: Result): void {
    this.tally.add(result);
    this.recorder.addTo(this.root, result);
    if (result.module !== undefined && result.outcome === "success") this.know(chain, result.module);
    for (const frame of result.trace ?? []) this.countEntrypoints(chain, frame);
  }

  private countEntrypoints(chain: Chain, { address, origin, steps }: TraceFrame): void {
    const { module, contract, entry } = origin;
    const isMocked = entry !== undefined && chain.world.repository.mocks.find(address, entry) !== undefined;
    const known = entry === undefined || isMocked ? undefined : this.know(chain, module);
    const label = entrypointLabel(contract ?? "", entry);
    if (known?.calls.has(label)) known.calls.set(label, (known.calls.get(label) as number) + 1);
    for (const step of steps) if (step.kind === "call") this.countEntrypoints(chain, step);
  }

  /** A module that came with a failed transaction has gone with it, and stays unknown. */
  private know({ host, world }: Chain, hash: string): KnownModule | undefined {
    const stored = this.modules.has(hash) ? undefined : world.repository.modules.get(hash);
    if (stored) {
      const labels = host
        .contracts(hash)
        .flatMap(({ name = "", entrypoints }) => entrypoints.map((entry) => entrypointLabel(name, entry.name)));
      this.modules.set(hash, { name: stored.name, calls: new Map(labels.map((label) => [label, 0])) });
      this.counts.countsOf(host.program(hash));
    }
    return this.modules.get(hash);
  }
}
