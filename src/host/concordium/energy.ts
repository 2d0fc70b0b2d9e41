import type { EnergyParts } from "./details.ts";
import { abort, Failure, RUNTIME_FAILURE } from "./failures.ts";

const GAS_PER_ENERGY = 1000;

/** In NRG. */
export const PRICES = {
  deployBytesPerEnergy: 10,
  v0StateBytesPerEnergy: 50,
  init: 300,
  createInstance: 200,
  call: 300,
  transfer: 300,
  registerData: 300,
  release: 364,
  heldCredential: 500,
  newKey: 100,
  combineActions: 10,
  query: 200,
  exchangeRates: 100,
  accountKey: 3,
  signature: 100,
  signedBytesPerEnergy: 10,
} as const;

/**
 * A transaction's NRG, and the gas that it is turned into. A stretch is one run of a contract from its start or a resume
 * to its end or an interrupt. Each is given all the NRG that is left, and is billed on its own, rounded down.
 */
export class Energy {
  readonly parts: EnergyParts = { header: 0, base: 0, lookups: 0, execution: 0, storage: 0 };
  gasUsed = 0;
  /** The cause, where a limit of Tollway's own has taken all the gas. */
  exhaustedBy: string | undefined = undefined;
  private left: number;
  private allowance = 0;

  constructor(
    readonly limit: number,
    private readonly gasLimit = Number.MAX_SAFE_INTEGER,
  ) {
    this.left = limit;
  }

  get used(): number {
    return this.limit - this.left;
  }

  /** Aborts the transaction if there is too little. */
  charge(part: keyof EnergyParts, amount: number): void {
    if (amount > this.left) this.runOut(part);
    this.parts[part] += amount;
    this.left -= amount;
  }

  /** What the node does after a fault for which its engine gives no figure. */
  burn(): void {
    this.charge("execution", this.left);
  }

  /** Gives the gas that the stretch may use. */
  startStretch(): number {
    return (this.allowance = Math.min(this.left * GAS_PER_ENERGY, this.gasLimit - this.gasUsed));
  }

  endStretch(gasLeft: number): void {
    const used = this.allowance - gasLeft;
    this.gasUsed += used;
    this.charge("execution", Math.floor(used / GAS_PER_ENERGY));
  }

  /** Ends a stretch that has run out of gas, and the transaction with it. */
  exhaustStretch(): never {
    const isCapped = this.allowance < this.left * GAS_PER_ENERGY;
    this.endStretch(0);
    if (!isCapped) this.runOut("execution");
    abort(
      new Failure(
        "out-of-gas",
        RUNTIME_FAILURE,
        () => this.exhaustedBy ?? `execution reached the gas limit of ${this.gasLimit}`,
      ),
    );
  }

  private runOut(part: keyof EnergyParts): never {
    this.charge(part, this.left);
    const explain = (): string =>
      this.exhaustedBy ?? `the energy limit of ${this.limit} NRG ran out while paying for ${PURPOSES[part]}`;
    abort(new Failure("out-of-gas", { tag: 10, kind: "OutOfEnergy" }, explain));
  }
}

const PURPOSES: Readonly<Record<keyof EnergyParts, string>> = {
  header: "the header",
  base: "a fixed charge",
  lookups: "a lookup",
  execution: "execution",
  storage: "storage",
};
