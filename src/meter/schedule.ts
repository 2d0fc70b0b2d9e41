import { OPERATORS, type Features, type OperatorName, type OperatorsLike } from "../decode/index.ts";

/** `gas` for each `per` of something, rounded down unless it says otherwise. */
export interface Rate {
  readonly gas: number;
  readonly per: number;
  readonly roundUp?: boolean;
}

export type SizedOperator =
  | "memory.grow"
  | "memory.fill"
  | "memory.copy"
  | "memory.init"
  | "table.grow"
  | "table.fill"
  | "table.copy"
  | "table.init";

/** A price by pages, bytes or elements. It is paid when the operation is reached, before it does any work. */
export interface SizePrice extends Rate {
  /** An operation that is bound to fail: pays all the same; must have the gas, but keeps it; or needs none. */
  readonly onFailure: "charged" | "required" | "free";
}

/** The part of a schedule that applies while code runs. */
export interface Tariff {
  /** By the operator's name, where there are any. They tell which instructions are free. */
  readonly prices?: Readonly<Record<string, number>>;
  readonly sizePrices: Readonly<Partial<Record<SizedOperator, SizePrice>>>;
  /** Whether a charge that cannot be paid uses up what was left. */
  readonly exhaustion: "takes-all" | "keeps-rest";
}

/** What each instruction costs, and where the charges fall. */
export interface Schedule extends Tariff {
  /** Each price stands under its operator's name in Wasm text. */
  readonly prices: Readonly<Record<string, number>>;
  /**
   * These come on top, by the values passed: a call's parameters and results, or what a branch, return or end carries.
   */
  readonly operandRates: Readonly<Partial<Record<string, readonly Rate[]>>>;
  /** This joins the charge of a function's first segment. The rate goes by its declared locals. */
  readonly entry: Surcharge;
  /** This is a charge of its own when `br_if` is taken. The rate goes by the values carried. */
  readonly takenBranch: Surcharge;
  /**
   * This tells whether a call ends its segment. An instruction that branches, or that a branch lands behind, always
   * does.
   */
  readonly cutsAtCalls: boolean;
}

export interface Surcharge {
  readonly base: number;
  readonly rate?: Rate;
}

/** One search of this finds all that a pattern names. Price lists are built while the package loads. */
const NAME_LINES = OPERATORS.map(({ name }) => name).join("\n");

export function priceOf(count: number, rate: Rate | undefined): number {
  if (!rate) return 0;
  const exact = (count * rate.gas) / rate.per;
  return rate.roundUp ? Math.ceil(exact) : Math.floor(exact);
}

/**
 * Builds `prices` from lists of patterns, such as `{ "nop *.const": 0 }`. Each operator takes the price of the first
 * list that names it. The compiler reports an operator that none names.
 */
export function priceList<Patterns extends string>(
  lists: Record<Patterns, number> &
    NoInfer<Record<Exclude<OperatorName, OperatorsLike<Patterns | "charge trap">>, number>>,
): Record<string, number> {
  const prices: Record<string, number> = {};
  for (const { name } of OPERATORS) prices[name] = NaN;
  for (const [patterns, price] of Object.entries<number>(lists).reverse()) {
    const choices = patterns.replaceAll(".", "\\.").replaceAll("*", ".*").replaceAll(" ", "|");
    for (const name of NAME_LINES.match(new RegExp(`^(?:${choices})$`, "gm")) ?? []) prices[name] = price;
  }
  return prices;
}

/** The operators that the features admit and the schedule has no usable price for. */
export function unpricedOperators(schedule: Schedule, features: Features): string[] {
  return OPERATORS.filter((operator) => operator.features.every((feature) => features[feature]))
    .map(({ name }) => name)
    .filter((name) => !Number.isSafeInteger(schedule.prices[name]) || schedule.prices[name] < 0);
}
