import type { Variable } from "./variables.ts";

/** What is known of a variable's value on every path to a point. */
export interface Fact {
  readonly constant: number | undefined;
  /** As in a term. */
  readonly bits: number;
  /** The memory at this offset from the value has been marked as written. */
  readonly markedOffset: number | undefined;
}

export const UNKNOWN: Fact = { constant: undefined, bits: 32, markedOffset: undefined };

/** No more facts than this cross a branch, which keeps the work linear in the length of a function. */
const FACTS_ACROSS_BRANCHES = 32;

/** What the translator knows at one point of a function. */
export class Flow {
  private facts = new Map<Variable, Fact>();
  /** The most gas that may have been charged since the last look at whether there is any left. */
  debt = 0;

  about(variable: Variable): Fact {
    return this.facts.get(variable) ?? UNKNOWN;
  }

  learn(variable: Variable, fact: Fact): void {
    this.facts.delete(variable);
    if (fact !== UNKNOWN) this.facts.set(variable, fact);
  }

  forgetWhere(isStale: (variable: Variable) => boolean): void {
    this.keepNewest();
    for (const variable of this.facts.keys()) if (isStale(variable)) this.facts.delete(variable);
  }

  copy(): Flow {
    this.keepNewest();
    const flow = new Flow();
    flow.facts = new Map(this.facts);
    flow.debt = this.debt;
    return flow;
  }

  /** Keeps only what also holds on another path to the same point. */
  meet(other: Flow): this {
    this.debt = Math.max(this.debt, other.debt);
    for (const [variable, ours] of this.facts) {
      const theirs = other.about(variable);
      if (theirs === UNKNOWN) this.facts.delete(variable);
      else if (theirs !== ours) this.facts.set(variable, common(ours, theirs));
    }
    return this;
  }

  private keepNewest(): void {
    if (this.facts.size > FACTS_ACROSS_BRANCHES) this.facts = new Map([...this.facts].slice(-FACTS_ACROSS_BRANCHES));
  }
}

function common(a: Fact, b: Fact): Fact {
  return {
    constant: a.constant === b.constant ? a.constant : undefined,
    bits: Math.max(a.bits, b.bits),
    markedOffset: a.markedOffset === b.markedOffset ? a.markedOffset : undefined,
  };
}
