import { Tracer, type FrameEnd, type FrameStart, type Result, type TraceFrame } from "../../../chain/index.ts";
import { gas, type Callable } from "../../../machine/index.ts";
import type { SymbolTable } from "../../../symbols/index.ts";
import { FlameNode } from "./flame.ts";
import { GasShares, type StretchCount } from "./lines.ts";
import { labelOf } from "./tally.ts";

const SET_UP = "[set-up and other charges]";
const FORFEITED = "[left when it ran out]";

/** One run of one contract. */
interface Visit {
  /** The functions of the calling contract that led to it, outermost first. */
  readonly callers: readonly FlameNode[];
  /** Its running functions, over a node for the run itself. */
  readonly stack: FlameNode[];
  /** The gas in the registers when it was last read, while they hold this contract's. */
  reading: number | undefined;
  /** How much the registers count for each unit of gas. `spent` is in their terms. */
  scale: number;
  readonly spent: Map<FlameNode, number>;
  readonly shares: GasShares;
}

/**
 * Follows one transaction's gas through its functions. The host's figure for each contract is the authority, and what
 * the registers do not account for of that is shown as the chain's, so the sum is always the receipt's.
 */
export class Recorder extends Tracer {
  private readonly visits: Visit[] = [];
  private readonly byFrame = new Map<TraceFrame, Visit>();

  override enter(start: FrameStart): TraceFrame {
    this.pause();
    const frame = super.enter(start);
    const callers = this.visits.at(-1)?.stack.slice(1) ?? [];
    const visit: Visit = {
      callers,
      stack: [new FlameNode()],
      reading: undefined,
      scale: 1,
      spent: new Map(),
      shares: new GasShares(),
    };
    this.byFrame.set(frame, visit);
    this.visits.push(visit);
    return frame;
  }

  override exit(end: FrameEnd): void {
    super.exit(end);
    this.visits.pop();
  }

  override pause(): void {
    const visit = this.settle();
    if (visit) visit.reading = undefined;
  }

  override countSteps(perGas: number): void {
    this.visits[this.visits.length - 1].scale = perGas;
  }

  override charge(amount: number): void {
    const visit = this.visits[this.visits.length - 1];
    if (amount > 0) spend(visit, amount * visit.scale);
  }

  enterFunction(callee: Callable, symbols: SymbolTable): void {
    const visit = this.settle();
    visit?.stack.push(visit.stack[visit.stack.length - 1].calling(callee, symbols));
    visit?.shares.enter();
  }

  /** Hears that a stretch of code starts. `own` counts it, if it is of the contract's own source. */
  reach(weight: number, own: StretchCount | undefined): void {
    this.visits.at(-1)?.shares.add("function", weight, own);
  }

  leaveFunction(): void {
    const visit = this.settle();
    visit?.stack.pop();
    visit?.shares.leave();
    if (visit?.stack.length === 1) visit.reading = undefined;
  }

  /** Adds the transaction to a flame graph. */
  addTo(root: FlameNode, result: Result): void {
    const placed = this.frames.reduce((sum, frame) => sum + this.place(frame, root, result), 0);
    root.child("chain", SET_UP).gas += (result.gas ?? 0) - placed;
  }

  /** Gives the frame's gas. */
  private place(frame: TraceFrame, parent: FlameNode, result: Result): number {
    const visit = this.byFrame.get(frame) as Visit;
    const label = labelOf(frame, result);
    const node = parent.child("entrypoint", label, `${frame.origin.module} ${label}`);
    let nested = 0;
    for (const step of frame.steps) {
      if (step.kind !== "call") continue;
      const caller = this.byFrame.get(step)?.callers.reduce((above, each) => above.twinOf(each), node);
      nested += this.place(step, caller ?? node, result);
    }
    let left = Math.max(0, (frame.end?.gas ?? 0) - nested);
    const total = left + nested;
    for (const [spender, amount] of visit.spent) left -= spender.gas = Math.min(Math.floor(amount / visit.scale), left);
    for (const kind of ["function", "import"] as const) {
      const spenders = [...visit.spent.keys()].filter((spender) => spender.kind === kind);
      visit.shares.payOut(
        kind,
        spenders.reduce((sum, spender) => sum + spender.gas, 0),
      );
    }
    node.absorb(visit.stack[0]);
    node.child("chain", frame.end?.outcome === "out-of-gas" ? FORFEITED : SET_UP).gas += left;
    return total;
  }

  /** Puts what has gone since the last reading on the function that is running. */
  private settle(): Visit | undefined {
    const visit = this.visits.at(-1);
    if (!visit) return undefined;
    const { reading } = visit;
    visit.reading = gas.remaining();
    if (reading !== undefined && reading > visit.reading) spend(visit, reading - visit.reading);
    return visit;
  }
}

function spend({ stack, spent, shares }: Visit, amount: number): void {
  const node = stack[stack.length - 1];
  spent.set(node, (spent.get(node) ?? 0) + amount);
  if (node.kind === "import") shares.add("import", amount);
}
