import * as js from "./syntax.ts";
import type { Variable } from "./variables.ts";

const NO_VARIABLES: readonly Variable[] = [];

/** An expression for one word that has not been written out yet, with what is known about it. */
export class Term {
  /** A shorter form that is right only where the value is cut to 32 bits anyway: `a + b` for `a + b | 0`. */
  loose: js.Expression;
  /** A form that is right as a condition: `a < b` for `a < b | 0`. */
  test: js.Expression;
  /** No bit from this one up is set, so below 32 the value is not negative. */
  bits = 32;
  constant: number | undefined = undefined;
  /** Set when the term is just this variable. */
  variable: Variable | undefined = undefined;
  reads = NO_VARIABLES;
  /** The number of operators in it. */
  size = 0;
  /** It reads memory or a global. So it must run exactly once, and before the next effect, charge or branch. */
  loads = false;

  constructor(readonly node: js.Expression) {
    this.loose = this.test = node;
  }

  /** Whether it may be written twice, or not at all, at no cost. */
  get isAtom(): boolean {
    return this.size === 0;
  }
}

/** The words of one Wasm value: one term, or two with the low half first. */
export type Value = readonly Term[];

export function constant(value: number): Term {
  const term = new Term(js.number(value | 0));
  term.constant = value | 0;
  term.bits = 32 - Math.clz32(value);
  return term;
}

export const ZERO = constant(0);
export const NULL = new Term(js.NULL);

export function read(variable: Variable, bits = 32): Term {
  const term = new Term(variable.node);
  term.variable = variable;
  term.reads = [variable];
  term.bits = bits;
  return term;
}

/** A term for an expression that holds each of `operands`, and always evaluates those that load. */
export function derive(node: js.Expression, operands: readonly Term[], bits = 32): Term {
  const term = new Term(node);
  term.bits = Math.min(bits, 32);
  term.size = 1;
  for (const { reads, size, loads } of operands) {
    if (reads.length > 0) term.reads = term.reads.length === 0 ? reads : [...term.reads, ...reads];
    term.size += size;
    term.loads ||= loads;
  }
  return term;
}

/** For an expression whose value is a whole number that may not fit 32 signed bits. */
export function truncated(loose: js.Expression, operands: readonly Term[], bits = 32): Term {
  const term = derive(js.toInt32(loose), operands, bits);
  term.loose = loose;
  return term;
}

/** For an expression that gives true or false. `test | 0` compiles without a branch, unlike `test ? 1 : 0`. */
export function condition(test: js.Expression, operands: readonly Term[], value = js.toInt32(test)): Term {
  const term = derive(value, operands, 1);
  term.test = test;
  return term;
}

export function loaded(node: js.Expression, operands: readonly Term[], bits = 32): Term {
  const term = derive(node, operands, bits);
  term.loads = true;
  return term;
}
