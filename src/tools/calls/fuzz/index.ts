import type { Chain, ContractDescription, Outcome } from "../../../chain/index.ts";
import { InputError } from "../../../common/errors.ts";
import { stringifyJson } from "../../../common/json.ts";
import { checkNames } from "../../../common/options.ts";
import { Random } from "../../../shapes/index.ts";
import { MoveMaker } from "./moves.ts";
import { shrink } from "./shrink.ts";
import { deployed, make, scenarioOf, type Fault, type Move, type Target } from "./target.ts";

export type { Target } from "./target.ts";

export interface Finding extends Fault {
  /** `token.transfer` */
  readonly place: string;
  /** The last one meets the fault. */
  readonly moves: readonly Move[];
}

/** A chain is started anew after this many calls, which keeps the way to each fault short. */
const CALLS_PER_CHAIN = 40;
const INIT_ATTEMPTS = 50;

/** Calls a module's contracts at random. The same seed gives the same calls. */
export class Fuzzer {
  /** Of the calls, by place. */
  readonly outcomes = new Map<string, Partial<Record<Outcome, number>>>();
  private readonly seen = new Set<string>();
  private readonly random: Random;

  constructor(
    private readonly target: Target,
    seed: number,
  ) {
    this.random = new Random(seed);
    const known = Object.values(target.definition.fields).flatMap(Object.keys);
    checkNames(target.own, known, (name) => `${target.definition.name} has no option ${name}`);
  }

  /**
   * Gives each kind of fault once, shrunk.
   * @throws InputError if the module is refused, or none of its contracts can be initialised.
   */
  *run(calls: number): Generator<Finding, void> {
    for (let left = calls; left > 0; left -= CALLS_PER_CHAIN) {
      const { chain, module } = deployed(this.target);
      const maker = new MoveMaker(this.random);
      const history: Move[] = [];
      let cause = "it has no contract";
      for (const contract of chain.host.contracts(module)) {
        cause = (yield* this.initialise(contract, maker, chain, history)) ?? cause;
      }
      if (maker.live.length === 0) {
        if (this.seen.size > 0 || this.outcomes.size > 0) continue;
        throw new InputError(`cannot make an instance of the module with random parameters: ${cause}`);
      }
      for (let count = Math.min(left, CALLS_PER_CHAIN); count > 0; count--) {
        yield* this.attempt(maker.call(), chain, history);
      }
    }
  }

  /** Gives the cause of the last failure, if no attempt succeeds. */
  private *initialise(contract: ContractDescription, maker: MoveMaker, chain: Chain, history: Move[]) {
    let cause: string | undefined;
    for (let attempt = 0; attempt < INIT_ATTEMPTS; attempt++) {
      const receipt = yield* this.attempt(maker.init(contract), chain, history);
      if (receipt?.outcome === "success") return void maker.live.push(contract);
      cause = receipt?.message ?? cause;
    }
    return cause;
  }

  private *attempt(move: Move, chain: Chain, history: Move[]) {
    const { receipt, fault } = make(move, chain, this.target);
    const place = placeOf(move);
    if (receipt && "call" in move) {
      const counts = this.outcomes.get(place) ?? {};
      this.outcomes.set(place, { ...counts, [receipt.outcome]: (counts[receipt.outcome] ?? 0) + 1 });
    }
    if (fault && !this.seen.has(kindOf(fault, place))) {
      this.seen.add(kindOf(fault, place));
      yield this.shrunk([...history, move], fault, place);
    }
    // A failed move stays, since it may have cost a fee or moved a counter on.
    if (receipt) history.push(move);
    return receipt;
  }

  private shrunk(found: readonly Move[], fault: Fault, place: string): Finding {
    const moves = shrink(found, (candidate) => {
      const again = this.replay(candidate);
      return again !== undefined && kindOf(again, place) === kindOf(fault, place);
    });
    return { ...(this.replay(moves) ?? fault), place, moves };
  }

  /** The fault of the last move, if all before it can be played. */
  private replay(moves: readonly Move[]): Fault | undefined {
    const { chain } = deployed(this.target);
    if (!moves.slice(0, -1).every((move) => make(move, chain, this.target).receipt)) return undefined;
    return make(moves[moves.length - 1], chain, this.target).fault;
  }
}

/** A scenario that replays a finding, one step to a line. `paths` are relative to where it will be kept. */
export function replayOf(finding: Finding, target: Target, paths: { deploy: string; abi?: string }): string {
  const { kind, place, message, moves } = finding;
  const { steps, ...head } = scenarioOf(moves, target, paths);
  if (kind === "trap") steps.push({ ...steps.pop(), expect: { outcome: "trapped" } });
  const about = `${place}: ${message}${kind === "difference" ? ". Play it with --engine both" : ""}`;
  const fields = Object.entries({ about, ...head }).map(([key, value]) => `  "${key}": ${stringifyJson(value)},`);
  const lines = steps.map((step) => `    ${stringifyJson(step)}`).join(",\n");
  return `{\n${fields.join("\n")}\n  "steps": [\n${lines}\n  ]\n}\n`;
}

function placeOf(move: Move): string {
  return "init" in move ? `init of ${move.as}` : [move.call, move.entry].filter(Boolean).join(".");
}

/** Faults that differ only in their values are one kind. The index of a function is no value. */
function kindOf({ kind, message }: Fault, place: string): string {
  const gist = kind === "difference" ? message.split(":")[0] : message.replace(/"[^"]*"/g, "");
  return `${kind} ${place} ${gist.replace(/(?<!function )\b(0x)?\d[\da-f]*/g, "")}`;
}
