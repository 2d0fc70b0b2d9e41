import type { Chain, ChainSnapshot, ContractDescription, Outcome, Receipt } from "../../../chain/index.ts";
import { InputError } from "../../../common/errors.ts";
import { EngineDifference } from "../../../engines/index.ts";
import type { Engine } from "../../../machine/index.ts";
import { Random } from "../../../shapes/index.ts";
import { Guide } from "./guide.ts";
import { MoveMaker, type Scope } from "./move-maker.ts";
import { placeOf, send, type Extras, type Move } from "./moves.ts";
import { shrink } from "./shrink.ts";

export interface Fault {
  readonly kind: "trap" | "difference" | "invariant";
  readonly message: string;
}

export interface Finding extends Fault {
  /** `token.transfer` */
  readonly place: string;
  /** The last one meets the fault. */
  readonly moves: readonly Move[];
}

export interface SearchPlan extends Scope {
  readonly seed: number;
  readonly extras: Extras;
  /** If it is given, each move is run again on this engine, which compares two others. */
  readonly checker?: Engine;
  /** Each run from the start makes an instance of these first. */
  readonly inits?: readonly { module: string; contract: ContractDescription; as: string }[];
  /** Says what is wrong after a move, if anything is. Whatever it does to the chain is undone. */
  judge(receipt: Receipt | undefined): Fault | undefined;
}

/** A state of the chain, with the way to it. */
interface Point {
  readonly snapshot: ChainSnapshot;
  readonly moves: readonly Move[];
}

/** These keep the way to each fault short, and the memory of the kept states bounded. */
const LONGEST_RUN = 40;
const MOST_POINTS = 512;
const MEAN_CALLS_PER_RUN = 20;
const INIT_ATTEMPTS = { first: 1000, later: 20 };

/**
 * Looks for faults by making runs of calls. It keeps each state that new code, or a new order of changes, has led to,
 * and starts later runs from those. The same seed gives the same calls.
 */
export class Search {
  readonly maker: MoveMaker;
  readonly guide: Guide;
  /** The outcomes of the calls, by place. */
  readonly outcomes = new Map<string, Partial<Record<Outcome, number>>>();
  calls = 0;
  private readonly random: Random;
  private readonly start: Point;
  private readonly points: Point[] = [];
  private readonly orders = new Set<string>();
  private readonly reported = new Set<string>();
  private here: Point;

  constructor(
    private readonly chain: Chain,
    private readonly plan: SearchPlan,
  ) {
    this.random = new Random(plan.seed);
    this.maker = new MoveMaker(chain, this.random, plan);
    this.guide = new Guide((constant) => this.maker.seen.addConstant(constant));
    this.here = this.start = { snapshot: chain.snapshot(), moves: [] };
  }

  /**
   * Gives each kind of fault once, shrunk, and leaves the chain as it found it.
   * @throws InputError if there is nothing to call.
   */
  *run(isDone: () => boolean): Generator<Finding, void> {
    try {
      yield* this.begin(INIT_ATTEMPTS.first);
      while (!isDone()) {
        yield* this.attempt(this.maker.next(this.here.moves));
        const isOver = this.here.moves.length >= LONGEST_RUN || this.random.oneIn(MEAN_CALLS_PER_RUN);
        if (isOver) yield* this.startAgain();
      }
    } finally {
      this.chain.restore(this.start.snapshot);
    }
  }

  /** Plays moves from the start, up to the first fault. It gives nothing if there is none, or a move cannot be sent. */
  replay(moves: readonly Move[], extras: Extras | undefined): (Fault & { readonly length: number }) | undefined {
    this.chain.restore(this.start.snapshot);
    try {
      for (const [index, move] of moves.entries()) {
        const made = this.make(move, extras, this.plan.checker);
        if (!made) return undefined;
        if (made.fault) return { ...made.fault, length: index + 1 };
      }
    } finally {
      this.chain.restore(this.here.snapshot);
    }
  }

  private *startAgain(): Generator<Finding, void> {
    const { points, random } = this;
    if (points.length === 0 || random.oneIn(6)) yield* this.begin(INIT_ATTEMPTS.later);
    else if (random.oneIn(4)) this.goTo(random.pick(points.slice(-8)));
    // The shorter of two has the simpler state.
    else this.goTo([random.pick(points), random.pick(points)].sort((a, b) => a.moves.length - b.moves.length)[0]);
  }

  private *begin(attempts: number): Generator<Finding, void> {
    const earlier = this.here;
    let cause = "there is no instance to call";
    this.goTo(this.start);
    for (const { module, contract, as } of this.plan.inits ?? []) {
      for (let left = attempts; left > 0; left--) {
        const receipt = yield* this.attempt(this.maker.init(module, contract, as));
        if (receipt?.outcome === "success") break;
        cause = `cannot make an instance with random parameters: ${receipt?.message}. Make one in a scenario, and give that to --from`;
      }
      this.maker.readChain();
    }
    if (this.maker.places.length > 0) return;
    if (earlier === this.start) throw new InputError(cause);
    this.goTo(earlier);
  }

  private goTo(point: Point): void {
    this.chain.restore((this.here = point).snapshot);
    if (this.plan.inits) this.maker.readChain();
  }

  private *attempt(move: Move): Generator<Finding, Receipt | undefined> {
    const { chain, plan, guide } = this;
    const hashBefore = "call" in move ? this.stateHash(move.call) : undefined;
    let made = this.make(move, plan.extras, guide.engine);
    const isNew = guide.endCall(made?.receipt?.outcome === "success");
    if (made && plan.checker) {
      chain.restore(this.here.snapshot);
      made = this.make(move, plan.extras, plan.checker);
    }
    const { receipt, fault } = made ?? {};
    const hasChanged =
      !receipt || receipt.stateHash !== hashBefore || receipt.events.length > 0 || move.amount !== undefined;
    if ("call" in move) this.count(move, receipt);
    if (receipt && !("wait" in move)) this.maker.learn(move, receipt, { isNew, hasChanged });
    if (fault) yield* this.report([...this.here.moves, move], fault);
    const hasSucceeded = made && !fault && (receipt?.outcome ?? "success") === "success";
    // A call that seems to have changed nothing may have changed another contract, so some of those stay.
    if (hasSucceeded && (hasChanged || isNew || this.random.oneIn(4))) this.advance(move, isNew, hasChanged);
    else chain.restore(this.here.snapshot);
    return receipt;
  }

  /** Gives nothing for a move that cannot be sent, as when shrinking has made its `args` unfit. */
  private make(
    move: Move,
    extras: Extras | undefined,
    engine: Engine | undefined,
  ): { receipt?: Receipt; fault?: Fault } | undefined {
    const { chain } = this;
    const usual = chain.world.engine;
    let receipt: Receipt | undefined;
    try {
      chain.world.engine = engine ?? usual;
      receipt = send(chain, move, extras);
    } catch (error) {
      if (error instanceof EngineDifference) return { fault: { kind: "difference", message: error.message } };
      if (error instanceof InputError) return undefined;
      throw error;
    } finally {
      chain.world.engine = usual;
    }
    const after = chain.snapshot();
    const fault = this.plan.judge(receipt);
    chain.restore(after);
    return { receipt, fault };
  }

  private stateHash(instance: string): string | undefined {
    const address = this.chain.requests.resolve("instance", instance);
    return this.chain.world.repository.instance(address) && this.chain.host.stateHash(address);
  }

  private count(move: Move, receipt: Receipt | undefined): void {
    this.calls++;
    if (!receipt) return;
    const counts = this.outcomes.get(placeOf(move)) ?? {};
    this.outcomes.set(placeOf(move), { ...counts, [receipt.outcome]: (counts[receipt.outcome] ?? 0) + 1 });
  }

  private advance(move: Move, isNew: boolean, hasChanged: boolean): void {
    const moves = [...this.here.moves, move];
    this.here = { snapshot: this.chain.snapshot(), moves };
    const order = moves.slice(-2).map(placeOf).join("\n");
    if (!this.plan.isGuided || !hasChanged || !(isNew || !this.orders.has(order)) || moves.length >= LONGEST_RUN)
      return;
    this.orders.add(order);
    if (this.points.length >= MOST_POINTS) this.points.splice(this.random.below(MOST_POINTS), 1);
    this.points.push(this.here);
  }

  private *report(found: readonly Move[], fault: Fault): Generator<Finding, void> {
    const kind = kindOf(fault, found);
    if (this.reported.has(kind)) return;
    this.reported.add(kind);
    const replayed = (moves: readonly Move[]) => {
      const again = this.replay(moves, this.plan.extras);
      return again && kindOf(again, moves.slice(0, again.length)) === kind ? again : undefined;
    };
    const shrunk = shrink(found, (candidate) => replayed(candidate) !== undefined);
    const { message, length } = replayed(shrunk) ?? { ...fault, length: shrunk.length };
    yield { kind: fault.kind, message, place: placeOf(shrunk[length - 1]), moves: shrunk.slice(0, length) };
  }
}

/** Faults that differ only in their values are one kind. The index of a function is no value. */
function kindOf({ kind, message }: Fault, moves: readonly Move[]): string {
  if (kind === "invariant") return kind;
  const gist = kind === "difference" ? message.split(":")[0] : message.replace(/"[^"]*"/g, "");
  return `${kind} ${placeOf(moves[moves.length - 1])} ${gist.replace(/(?<!function )\b(0x)?\d[\da-f]*/g, "")}`;
}

/** A large module carries a language's runtime, such as Go's, in which an ordinary call costs millions. */
export function defaultGasLimit(chain: Chain): number {
  const sizes = chain.world.repository.modules.entries().map(([, { code }]) => code.length);
  return 10_000_000 + 10 * Math.max(0, ...sizes);
}

/** The first few accounts that have coins, or else the first few. */
export function defaultSenders(chain: Chain): string[] {
  const { names, ledger } = chain.world;
  const accounts = names.list("account");
  const funded = accounts.filter(([, address]) => ledger.balance(address) > 0n);
  return (funded.length > 0 ? funded : accounts).slice(0, 8).map(([name]) => name);
}
