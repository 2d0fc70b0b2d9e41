import { entrypointLabel, type Result, type TraceFrame } from "../../../chain/index.ts";

/** The figures are of the calls that succeeded, since what a failure costs may be just its limit. */
export interface EntrypointGas {
  readonly entrypoint: string;
  succeeded: number;
  failed: number;
  /** Each call's gas has that of the calls it made. */
  total: number;
  least: number;
  most: number;
  /** Of a whole transaction that was aimed at it, on a chain that has energy. */
  mostEnergy: number | undefined;
}

/** Gas by entrypoint, over traced transactions and the calls nested in them. */
export class GasTally {
  /** The sum of the receipts' gas. */
  total = 0;
  transactions = 0;
  private readonly rows = new Map<string, EntrypointGas>();

  /** In the order of their names. */
  get entrypoints(): EntrypointGas[] {
    return [...this.rows.values()].sort((left, right) => (left.entrypoint < right.entrypoint ? -1 : 1));
  }

  add(result: Result): void {
    this.total += result.gas ?? 0;
    this.transactions++;
    for (const frame of result.trace ?? []) this.addCall(frame, result, true);
  }

  private addCall(frame: TraceFrame, result: Result, isOutermost: boolean): void {
    const row = this.rowOf(labelOf(frame, result));
    const { outcome, gas = 0 } = frame.end ?? result;
    if (outcome !== "success" || (isOutermost && result.outcome !== "success")) row.failed++;
    else {
      row.least = ++row.succeeded === 1 ? gas : Math.min(row.least, gas);
      row.most = Math.max(row.most, gas);
      row.total += gas;
      if (isOutermost && result.energy !== undefined) row.mostEnergy = Math.max(row.mostEnergy ?? 0, result.energy);
    }
    for (const step of frame.steps) if (step.kind === "call") this.addCall(step, result, false);
  }

  private rowOf(entrypoint: string): EntrypointGas {
    let row = this.rows.get(entrypoint);
    if (!row) {
      row = { entrypoint, succeeded: 0, failed: 0, total: 0, least: 0, most: 0, mostEnergy: undefined };
      this.rows.set(entrypoint, row);
    }
    return row;
  }
}

export function labelOf({ address, origin }: TraceFrame, { traceNames }: Result): string {
  return entrypointLabel(traceNames?.byAddress.get(address) ?? address, origin.entry);
}
