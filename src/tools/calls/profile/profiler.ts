import type { Chain, Result } from "../../../chain/index.ts";
import { observedEngine } from "../../../interpret/index.ts";
import type { Demangle } from "../../demangle/index.ts";
import { Coverage, type ModuleCoverage } from "./coverage.ts";
import { FlameNode, type Flame } from "./flame.ts";
import { Recorder } from "./recorder.ts";
import { GasTally } from "./tally.ts";

/** Measures all that a chain runs from now on. It gives the chain an engine of its own, with the same results. */
export class Profiler {
  readonly tally = new GasTally();
  private readonly root = new FlameNode();
  private readonly counts = new Coverage();
  private recorder = new Recorder();

  constructor({ world, executor }: Chain) {
    world.engine = observedEngine({
      enter: (callee) => {
        this.counts.countCall(callee);
        this.recorder.enterFunction(callee);
      },
      leave: () => this.recorder.leaveFunction(),
      countersOf: (program, index) => this.counts.countersOf(program, index),
    });
    executor.watcher = { begin: () => (this.recorder = new Recorder()), end: (result) => this.add(result) };
  }

  /** Its gas is the sum of the receipts'. */
  flame(demangle: Demangle): Flame {
    return this.root.toFlame(demangle);
  }

  coverage(demangle: Demangle): ModuleCoverage[] {
    return this.counts.read(demangle);
  }

  private add(result: Result): void {
    this.tally.add(result);
    this.recorder.addTo(this.root, result);
  }
}
