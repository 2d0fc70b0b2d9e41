import { isJsonObject, stringifyJson } from "../../common/json.ts";
import { optionError, wholeNumber } from "../../common/options.ts";
import type { State, Table, TableDefinition } from "../../state/index.ts";
import type { ConcordiumOptions } from "./options.ts";
import { NEWEST_PROTOCOL, PROTOCOLS, type Protocol } from "./protocols.ts";

/** In lowest terms, as the chain keeps it. */
export type Rate = readonly [numerator: bigint, denominator: bigint];

export interface Rates {
  readonly euroPerEnergy: Rate;
  readonly microCcdPerEuro: Rate;
}

interface StoredSettings extends Rates {
  readonly protocol: number;
}

/** The price of 1 NRG in microCCD, and the row that it was worked out from. */
interface Price {
  readonly row: StoredSettings;
  readonly rate: Rate;
  readonly isAtPar: boolean;
}

const SETTINGS: TableDefinition<StoredSettings> = { name: "concordium-settings" };
const DEFAULTS: StoredSettings = {
  protocol: NEWEST_PROTOCOL,
  euroPerEnergy: [1n, 50_000n],
  microCcdPerEuro: [50_000n, 1n],
};

/** A reopened state keeps its protocol, and its rates unless others are given. */
export class Settings {
  readonly protocol: Protocol;
  readonly debug: boolean;
  private readonly table: Table<StoredSettings>;
  private price: Price | undefined;

  constructor(state: State, options: ConcordiumOptions["chain"]) {
    this.table = state.table(SETTINGS);
    const stored = this.table.get("");
    const settings = withOptions(stored ?? DEFAULTS, options);
    if (stored && stored.protocol !== settings.protocol) {
      throw optionError(
        "protocol",
        `this state is of protocol ${stored.protocol}, and cannot go on under ${settings.protocol}`,
      );
    }
    if (stringifyJson(stored) !== stringifyJson(settings)) this.table.set("", settings);
    this.protocol = PROTOCOLS[settings.protocol];
    this.debug = options.debug === true;
  }

  get euroPerEnergy(): Rate {
    return this.row.euroPerEnergy;
  }

  get microCcdPerEuro(): Rate {
    return this.row.microCcdPerEuro;
  }

  /** A rate that is left out stays as it is. */
  setRates({ euroPerEnergy = this.euroPerEnergy, microCcdPerEuro = this.microCcdPerEuro }: Partial<Rates>): void {
    this.table.set("", { protocol: this.protocol.number, euroPerEnergy, microCcdPerEuro });
  }

  /** In microCCD, rounded up. */
  priceOf(energy: number): bigint {
    const { rate, isAtPar } = this.presentPrice();
    return isAtPar ? BigInt(energy) : (BigInt(energy) * rate[0] + rate[1] - 1n) / rate[1];
  }

  energyFor(microCcd: bigint): number {
    const [numerator, denominator] = this.presentPrice().rate;
    return microCcd > 0n ? Number((microCcd * denominator) / numerator) : 0;
  }

  /** It is read each time, since a snapshot or another thread's transaction may have changed it. */
  private get row(): StoredSettings {
    return this.table.get("") as StoredSettings;
  }

  private presentPrice(): Price {
    const { row } = this;
    if (this.price?.row === row) return this.price;
    const { euroPerEnergy, microCcdPerEuro } = row;
    const rate = [euroPerEnergy[0] * microCcdPerEuro[0], euroPerEnergy[1] * microCcdPerEuro[1]] as const;
    return (this.price = { row, rate, isAtPar: rate[0] === rate[1] });
  }
}

function withOptions(base: StoredSettings, options: ConcordiumOptions["chain"]): StoredSettings {
  return {
    protocol: Number(wholeNumber(options.protocol ?? base.protocol, "protocol", BigInt(NEWEST_PROTOCOL))),
    euroPerEnergy: rateOf(options.euroPerEnergy, "euroPerEnergy") ?? base.euroPerEnergy,
    microCcdPerEuro: rateOf(options.microCcdPerEuro, "microCcdPerEuro") ?? base.microCcdPerEuro,
  };
}

export function rateOf(given: unknown, name: string): Rate | undefined {
  if (given === undefined) return undefined;
  const [numerator, denominator] = isJsonObject(given)
    ? [wholeNumber(given.numerator, `${name}.numerator`), wholeNumber(given.denominator, `${name}.denominator`)]
    : [wholeNumber(given, name), 1n];
  if (numerator === 0n || denominator === 0n) throw optionError(name, `${name} must be a ratio of two numbers above 0`);
  let [divisor, rest] = [numerator, denominator];
  while (rest !== 0n) [divisor, rest] = [rest, divisor % rest];
  return [numerator / divisor, denominator / divisor];
}
