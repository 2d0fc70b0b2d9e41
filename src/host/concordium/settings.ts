import { isJsonObject, stringifyJson } from "../../common/json.ts";
import { optionError, wholeNumber } from "../../common/options.ts";
import type { State, TableDefinition } from "../../state/index.ts";
import type { ConcordiumOptions } from "./options.ts";
import { NEWEST_PROTOCOL, PROTOCOLS, type Protocol } from "./protocols.ts";

/** In lowest terms, as the chain keeps it. */
export type Rate = readonly [numerator: bigint, denominator: bigint];

interface StoredSettings {
  readonly protocol: number;
  readonly euroPerEnergy: Rate;
  readonly microCcdPerEuro: Rate;
}

const SETTINGS: TableDefinition<StoredSettings> = { name: "concordium-settings" };
const DEFAULTS: StoredSettings = {
  protocol: NEWEST_PROTOCOL,
  euroPerEnergy: [1n, 50_000n],
  microCcdPerEuro: [50_000n, 1n],
};

/** What is fixed while a chain is open. A reopened state keeps its protocol, and its rates unless others are given. */
export class Settings {
  readonly protocol: Protocol;
  readonly euroPerEnergy: Rate;
  readonly microCcdPerEuro: Rate;
  readonly debug: boolean;
  private readonly microCcdPerEnergy: Rate;
  private readonly isAtPar: boolean;

  constructor(state: State, options: ConcordiumOptions["chain"]) {
    const table = state.table(SETTINGS);
    const stored = table.get("");
    const settings = withOptions(stored ?? DEFAULTS, options);
    if (stored && stored.protocol !== settings.protocol) {
      throw optionError(
        "protocol",
        `this state is of protocol ${stored.protocol}, and cannot go on under ${settings.protocol}`,
      );
    }
    if (stringifyJson(stored) !== stringifyJson(settings)) table.set("", settings);
    const { euroPerEnergy, microCcdPerEuro } = settings;
    this.protocol = PROTOCOLS[settings.protocol];
    this.euroPerEnergy = euroPerEnergy;
    this.microCcdPerEuro = microCcdPerEuro;
    this.debug = options.debug === true;
    this.microCcdPerEnergy = [euroPerEnergy[0] * microCcdPerEuro[0], euroPerEnergy[1] * microCcdPerEuro[1]];
    this.isAtPar = this.microCcdPerEnergy[0] === this.microCcdPerEnergy[1];
  }

  /** In microCCD, rounded up. */
  priceOf(energy: number): bigint {
    if (this.isAtPar) return BigInt(energy);
    const [numerator, denominator] = this.microCcdPerEnergy;
    return (BigInt(energy) * numerator + denominator - 1n) / denominator;
  }

  energyFor(microCcd: bigint): number {
    const [numerator, denominator] = this.microCcdPerEnergy;
    return microCcd > 0n ? Number((microCcd * denominator) / numerator) : 0;
  }
}

function withOptions(base: StoredSettings, options: ConcordiumOptions["chain"]): StoredSettings {
  return {
    protocol: Number(wholeNumber(options.protocol ?? base.protocol, "protocol", BigInt(NEWEST_PROTOCOL))),
    euroPerEnergy: rateOf(options.euroPerEnergy, "euroPerEnergy") ?? base.euroPerEnergy,
    microCcdPerEuro: rateOf(options.microCcdPerEuro, "microCcdPerEuro") ?? base.microCcdPerEuro,
  };
}

function rateOf(given: unknown, name: string): Rate | undefined {
  if (given === undefined) return undefined;
  const [numerator, denominator] = isJsonObject(given)
    ? [wholeNumber(given.numerator, `${name}.numerator`), wholeNumber(given.denominator, `${name}.denominator`)]
    : [wholeNumber(given, name), 1n];
  if (numerator === 0n || denominator === 0n) throw optionError(name, `${name} must be a ratio of two numbers above 0`);
  let [divisor, rest] = [numerator, denominator];
  while (rest !== 0n) [divisor, rest] = [rest, divisor % rest];
  return [numerator / divisor, denominator / divisor];
}
