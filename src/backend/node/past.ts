import type { Transaction } from "../../chain/index.ts";
import type { Snapshot } from "../../state/index.ts";
import { LIMITS } from "./limits.ts";
import type { BlockHeader } from "./records.ts";

/** A block, with the state after it, and its transactions so that they can be run again. */
export interface Moment {
  readonly header: BlockHeader;
  readonly snapshot: Snapshot;
  readonly transactions: readonly Transaction[];
  /** The energy of the blocks that were pruned with it. Its parent's snapshot still holds their records. */
  readonly prunedEnergy?: number;
}

function weightOf({ header, prunedEnergy = 0 }: Moment): number {
  return header.energy + prunedEnergy;
}

/** The last blocks, at which state can still be read. */
export class Past {
  private constructor(
    private readonly moments: Moment[],
    private energy: number,
    private readonly blocks: number,
  ) {}

  /** A longer window than the default may hold more energy in proportion. */
  static from(first: Moment, blocks: number = LIMITS.pastBlocks): Past {
    return new Past([first], first.header.energy, blocks);
  }

  get oldest(): Moment {
    return this.moments[0];
  }

  get newest(): Moment {
    return this.moments[this.moments.length - 1];
  }

  at(height: number): Moment | undefined {
    return this.moments[height - this.oldest.header.height];
  }

  add(moment: Moment): void {
    this.moments.push(moment);
    this.energy += weightOf(moment);
    const mostEnergy = LIMITS.pastEnergy * Math.max(1, this.blocks / LIMITS.pastBlocks);
    while (this.moments.length > this.blocks || (this.energy > mostEnergy && this.moments.length > 2)) {
      this.energy -= weightOf(this.moments.shift() as Moment);
    }
  }

  copy(): Past {
    return new Past([...this.moments], this.energy, this.blocks);
  }
}
