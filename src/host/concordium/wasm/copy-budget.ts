import type { FunctionType, Module } from "../../../decode/index.ts";

/**
 * A function's control flow as a list of steps. Each first changes the copy budget by an amount and then acts, but for
 * BRANCH, whose amount applies only to the way to its label.
 */
export class Flow {
  static readonly PASS = 0;
  static readonly BRANCH = 1;
  static readonly BLOCK = 2;
  static readonly LOOP = 3;
  static readonly IF = 4;
  static readonly ELSE = 5;
  static readonly END = 6;
  static readonly CALL = 7;
  static readonly CALL_INDIRECT = 8;
  static readonly RETURN = 9;
  /** No way leads on from here. */
  static readonly STOP = 10;

  /** Three numbers for each step. */
  readonly steps: number[] = [];

  /** The operand is a label's depth, a function or a type. */
  add(step: number, change: number, operand = 0): void {
    this.steps.push(step, change, operand);
  }
}

/** Bounds on what a call does to the budget, on any path. */
interface Effect {
  /** The budget that is sure to be enough on entry. */
  need: number;
  /** The least that it has added when it returns. */
  gain: number;
  /** The function in which the budget falls lowest. */
  spender: number;
}

/** An entrypoint that may run out of budget, and the function in which it may. */
export interface Shortfall {
  readonly entrypoint: string;
  readonly spender: number;
}

/** Recursion, or a long chain of calls that each lose, may keep the bounds moving. The proof then gives up. */
const MOST_ROUNDS = 24;

/** Most modules are proved at once with no credit for what their callees earn. */
const MOST_CREDITED_GAINS = [0, 64];

const HOST_CALL: Effect = { need: 0, gain: 0, spender: -1 };

/** Gives nothing only if no path from any entrypoint, feasible or not, makes a copy with the budget at 0. */
export function findShortfall(module: Module, flows: readonly (Flow | undefined)[]): Shortfall | undefined {
  let shortfall: Shortfall | undefined;
  for (const mostGain of MOST_CREDITED_GAINS) {
    shortfall = new Proof(module, flows, mostGain).attempt();
    if (!shortfall) break;
  }
  return shortfall;
}

/** Starts from the best that can be hoped of each function, and weakens that until it holds of all of them together. */
class Proof {
  private readonly effects: Effect[];
  private readonly indirectEffects = new Map<FunctionType, Effect>();

  constructor(
    private readonly module: Module,
    private readonly flows: readonly (Flow | undefined)[],
    mostGain: number,
  ) {
    this.effects = flows.map((flow, spender) => (flow ? { need: 0, gain: mostGain, spender } : HOST_CALL));
  }

  attempt(): Shortfall | undefined {
    const entrypoints = [...this.module.exports.values()].filter(
      ({ kind, name }) => kind === "function" && name.startsWith("init_") !== name.includes("."),
    );
    for (let round = 1; entrypoints.length > 0; round++) {
      const weakened = this.weakenAll();
      const short = entrypoints.find(({ index }) => this.effects[index].need > 0);
      if (short) return { entrypoint: short.name, spender: this.effects[short.index].spender };
      if (weakened === undefined) break;
      if (round === MOST_ROUNDS) return { entrypoint: entrypoints[0].name, spender: weakened };
    }
    return undefined;
  }

  /** Gives a function whose bounds had to change, if there is one. */
  private weakenAll(): number | undefined {
    this.joinTableEffects();
    let weakened: number | undefined;
    this.flows.forEach((flow, index) => {
      if (flow && weaken(this.effects[index], this.follow(flow, index))) weakened = index;
    });
    return weakened;
  }

  private joinTableEffects(): void {
    for (const { items } of this.module.elements) {
      for (const { index } of items) {
        const { type } = this.module.functions[index];
        const joined = this.indirectEffects.get(type);
        if (joined) weaken(joined, this.effects[index]);
        else this.indirectEffects.set(type, { ...this.effects[index] });
      }
    }
  }

  /**
   * `level` is the least budget at a step, counted from the function's entry, and infinite where no way leads. One pass
   * is enough: a loop either never comes round lower than it began, or can drain any budget.
   */
  private follow({ steps }: Flow, functionIndex: number): Effect {
    const effect = { need: 0, gain: Infinity, spender: functionIndex };
    const labels: { isLoop: boolean; level: number; otherwise: number }[] = [];
    let level = 0;
    for (let at = 0; at < steps.length; at += 3) {
      const step = steps[at];
      const reached = level + steps[at + 1];
      if (-reached > effect.need) weaken(effect, { need: -reached, gain: Infinity, spender: functionIndex });
      if (step === Flow.BRANCH) {
        const label = labels[labels.length - 1 - steps[at + 2]];
        if (reached >= label.level) continue;
        if (label.isLoop) return { need: Infinity, gain: 0, spender: functionIndex };
        label.level = reached;
        continue;
      }
      level = reached;
      if (step === Flow.BLOCK || step === Flow.LOOP || step === Flow.IF) {
        const isLoop = step === Flow.LOOP;
        labels.push({ isLoop, level: isLoop ? level : Infinity, otherwise: step === Flow.IF ? level : Infinity });
      } else if (step === Flow.END) {
        const label = labels[labels.length - 1];
        labels.pop();
        if (!label.isLoop) level = Math.min(level, label.level, label.otherwise);
      } else if (step === Flow.ELSE) {
        const label = labels[labels.length - 1];
        label.level = Math.min(label.level, level);
        level = label.otherwise;
        label.otherwise = Infinity;
      } else if (step === Flow.CALL || step === Flow.CALL_INDIRECT) {
        const callee = this.calleeEffect(step, steps[at + 2]);
        if (callee.need - level > effect.need) weaken(effect, { ...callee, need: callee.need - level, gain: Infinity });
        level += callee.gain;
      } else if (step === Flow.RETURN) {
        effect.gain = Math.min(effect.gain, level);
      } else if (step === Flow.STOP) {
        level = Infinity;
      }
    }
    return effect;
  }

  private calleeEffect(step: number, operand: number): Effect {
    if (step === Flow.CALL) return this.effects[operand];
    return this.indirectEffects.get(this.module.types[operand]) ?? HOST_CALL;
  }
}

/** Makes `effect` allow for `other` too, and tells whether that changed it. */
function weaken(effect: Effect, other: Effect): boolean {
  const changes = other.need > effect.need || other.gain < effect.gain;
  if (other.need > effect.need) effect.spender = other.spender;
  effect.need = Math.max(effect.need, other.need);
  effect.gain = Math.min(effect.gain, other.gain);
  return changes;
}
