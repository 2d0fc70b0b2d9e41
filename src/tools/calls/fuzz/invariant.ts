import { Chain, type Outcome, type Receipt } from "../../../chain/index.ts";
import { InputError, messageOf } from "../../../common/errors.ts";
import { isJsonObject, type Json } from "../../../common/json.ts";
import { checkWhole, membersOf } from "../../../common/options.ts";
import { grouped, quote, suggest } from "../../../common/text.ts";
import { typeScriptLiteral } from "../../../shapes/index.ts";
import { withExtras, type Extras, type Move } from "./moves.ts";
import { defaultGasLimit, defaultSenders, Search, type Fault } from "./search.ts";

/** Says which rule `fuzzChain` tries to break, and for how long. */
export interface FuzzOptions {
  /**
   * The rule is broken if this throws or returns false. It is asked at the start, and after each call that succeeds or
   * traps, with that call's receipt. Whatever it does to the chain is undone.
   */
  invariant(receipt: Receipt | undefined): boolean | void;
  /** It stops after this many calls. The default is 10,000, or no limit if `seconds` is given. */
  readonly calls?: number;
  /** It stops after this time. The calls that it then makes depend on the machine's speed. */
  readonly seconds?: number;
  /** The same seed gives the same calls. The default is 1. */
  readonly seed?: number;
  /** Only these instances, or entrypoints such as `token.mint`, are called. The default is all. */
  readonly targets?: readonly string[];
  /** These accounts send the calls. The default is the first eight that have coins. */
  readonly senders?: readonly string[];
  /** Each call has this limit. The default is 10,000,000, and 10 more for each byte of the largest module. */
  readonly gasLimit?: number;
}

/** Says what `fuzzChain` tried. An entrypoint that never succeeded has hardly been tested. */
export interface FuzzReport {
  readonly calls: number;
  /** This counts the different segments of code that the calls ran. */
  readonly segments: number;
  /** This counts the outcomes of each entrypoint, by names such as `token.mint`. */
  readonly outcomes: Readonly<Record<string, Partial<Record<Outcome, number>>>>;
}

/** `fuzzChain` throws this when it has found calls that break the rule. Its message ends with `replay`. */
export class BrokenInvariant extends Error {
  override readonly name = "BrokenInvariant";
  readonly code = "broken-invariant";
  /** These statements make the calls again on a chain named `chain`, so they can be pasted into a test. */
  readonly replay: string;

  /** @internal */
  constructor(
    cause: string,
    /** These are the same calls, as the steps of a scenario. */
    readonly steps: readonly Record<string, unknown>[],
  ) {
    const replay = steps.map(statementOf).join("\n");
    super(`the invariant is broken: ${cause}\n\nThese steps break it:\n\n${replay}\n`);
    this.replay = replay;
  }
}

const OPTION_NAMES = ["invariant", "calls", "seconds", "seed", "targets", "senders", "gasLimit"];
const DEFAULT_CALLS = 10_000;

/**
 * Looks for a run of calls that breaks a rule, starting from the chain as it stands, and leaves the chain as it was.
 * Parameters hold only accounts and instances that the chain has, so a rule can add up the balances of all of them.
 * @throws BrokenInvariant with the shortest run that it could find.
 * @example
 * fuzzChain(chain, { invariant: () => balanceOf("alice") + balanceOf("bob") === supply() });
 */
export function fuzzChain(chain: Chain, options: FuzzOptions): FuzzReport {
  checkRequest(chain, options);
  const { seconds = Infinity, calls = seconds === Infinity ? DEFAULT_CALLS : Infinity, seed = 1, targets } = options;
  const { senders = defaultSenders(chain), gasLimit = defaultGasLimit(chain) } = options;
  const judge = (receipt: Receipt | undefined): Fault | undefined =>
    !receipt || receipt.outcome === "success" || receipt.outcome === "trapped" ? breach(options, receipt) : undefined;
  const extras: Extras = { init: {}, call: { gasLimit } };
  return unwatched(chain, () => {
    const search = new Search(chain, { seed, targets, senders, extras, judge, hasStrangers: false, isGuided: true });
    checkTargets(targets, search.maker.places);
    checkStart(chain, judge);
    const deadline = performance.now() + 1000 * seconds;
    for (const { message, moves } of search.run(() => search.calls >= calls || performance.now() >= deadline)) {
      const needsLimit = search.replay(moves, undefined)?.length !== moves.length;
      const steps = moves.map((move: Move) => withoutUndefined(needsLimit ? withExtras(move, extras) : move));
      throw new BrokenInvariant(`${message} (found in ${grouped(search.calls)} calls with seed ${seed})`, steps);
    }
    return {
      calls: search.calls,
      segments: search.guide.reached,
      outcomes: Object.fromEntries([...search.outcomes].sort()),
    };
  });
}

function checkRequest(chain: Chain, options: FuzzOptions): void {
  if (!(chain instanceof Chain)) throw new InputError("fuzzChain takes a chain, as createChain gives it");
  if (chain.world.state.adapter)
    throw new InputError("fuzzChain would write each trial to the store. Use a chain in memory");
  membersOf(options, "the options of fuzzChain", OPTION_NAMES);
  const {
    invariant,
    calls = 1,
    seconds = 1,
    seed = 0,
    gasLimit = 0,
    targets = [],
    senders = defaultSenders(chain),
  } = options;
  if (typeof invariant !== "function") throw new InputError("invariant must be a function");
  for (const [name, value] of Object.entries({ calls, seconds })) checkWhole(value, name, 1);
  for (const [name, value] of Object.entries({ seed, gasLimit })) checkWhole(value, name);
  if (!Array.isArray(targets) || !Array.isArray(senders) || senders.length === 0) {
    throw new InputError("targets and senders must be lists of names, and there must be an account to send from");
  }
  for (const sender of senders) chain.addressOf(sender);
}

function checkTargets(targets: readonly string[] = [], places: readonly string[]): void {
  const unknown = targets.find((target) => !places.some((place) => place === target || place.startsWith(`${target}.`)));
  if (unknown === undefined) return;
  throw new InputError(
    `targets: there is no instance or entrypoint ${quote(String(unknown))}.${suggest(String(unknown), places)}`,
  );
}

function checkStart(chain: Chain, judge: (receipt: undefined) => Fault | undefined): void {
  const before = chain.snapshot();
  const fault = judge(undefined);
  chain.restore(before);
  if (fault) throw new InputError(`the invariant does not hold before any call: ${fault.message}`);
}

function breach({ invariant }: FuzzOptions, receipt: Receipt | undefined): Fault | undefined {
  let verdict: unknown;
  try {
    verdict = invariant(receipt);
  } catch (error) {
    return { kind: "invariant", message: messageOf(error) };
  }
  if (verdict instanceof Promise) {
    verdict.catch(() => {});
    throw new InputError("the invariant must not be async, since its answer would come too late");
  }
  return verdict === false ? { kind: "invariant", message: "it returned false" } : undefined;
}

/** Trials are not the user's own calls, so they get no traces, and stay out of a gas report. */
function unwatched<Value>({ executor }: Chain, work: () => Value): Value {
  const { traces, watcher } = executor;
  Object.assign(executor, { traces: false, watcher: undefined });
  try {
    return work();
  } finally {
    Object.assign(executor, { traces, watcher });
  }
}

function withoutUndefined(step: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(step).filter(([, value]) => value !== undefined));
}

function statementOf({ wait, call, entry, ...options }: Record<string, unknown>): string {
  if (wait !== undefined) return `chain.wait(${wait});`;
  return `chain.call(${[call, entry, options].map((part) => sourceOf(part as Json)).join(", ")});`;
}

function sourceOf(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(sourceOf).join(", ")}]`;
  if (!isJsonObject(value)) return typeScriptLiteral(value);
  const keyOf = (key: string): string => (/^[A-Za-z]\w*$/.test(key) ? key : `[${typeScriptLiteral(key)}]`);
  const members = Object.entries(value).map(([key, member]) => `${keyOf(key)}: ${sourceOf(member)}`);
  return members.length === 0 ? "{}" : `{ ${members.join(", ")} }`;
}
