import { Flow, UNKNOWN, type Fact } from "./flow.ts";
import * as js from "./syntax.ts";
import { constant, read, type Term, type Value } from "./term.ts";
import type { Variable, Variables } from "./variables.ts";

/** Larger expressions are cut, since JavaScript's parsers recurse on them. */
const LARGEST_TERM = 20;
/** Only this many values at the top of the stack may be pending expressions, which bounds each search for them. */
const PENDING_VALUES = 16;

/** The operand stack as expressions, and the statements that they are written out into when order demands it. */
export class Operands {
  /** Where statements go. */
  statements: js.Statement[] = [];
  flow = new Flow();
  /** How many of the last statements in a row only set a variable, with no load or call. */
  protected pureAssignments = 0;
  private readonly stack: Value[] = [];
  /** Each value below this height is made of constants and temporaries, which nothing can change. */
  private settledHeight = 0;

  constructor(readonly variables: Variables) {}

  get height(): number {
    return this.stack.length;
  }

  emit(statement: js.Statement): void {
    this.statements.push(statement);
    this.pureAssignments = 0;
  }

  /** Gives the statements that `write` emits, in place of adding them here. */
  capture(write: () => void): js.Statement[] {
    const outer = this.statements;
    const inner = (this.statements = []);
    write();
    this.statements = outer;
    return inner;
  }

  push(value: Value): void {
    const bounded = value.some(isLarge) ? value.map((term) => (isLarge(term) ? this.spill(term) : term)) : value;
    this.hold(bounded);
    this.stack.push(bounded);
    if (this.stack.length - this.settledHeight > PENDING_VALUES) this.spillAt(this.settledHeight++, canChange);
  }

  pop(): Value {
    const value = this.stack.pop() as Value;
    this.settledHeight = Math.min(this.settledHeight, this.stack.length);
    this.release(value);
    return value;
  }

  /** In the order that they were pushed. */
  popMany(count: number): Value[] {
    const values: Value[] = [];
    for (let left = count; left > 0; left--) values.push(this.pop());
    return values.reverse();
  }

  top(count: number): Value[] {
    return this.stack.slice(this.stack.length - count);
  }

  popWord(): Term {
    return this.pop()[0];
  }

  /** Drops what no path will use. */
  cutTo(height: number): void {
    while (this.stack.length > height) this.pop();
  }

  hold(value: Value): void {
    for (const term of value) for (const variable of term.reads) this.variables.hold(variable);
  }

  release(value: Value): void {
    for (const term of value) for (const variable of term.reads) this.variables.release(variable);
  }

  /** A variable as it is now, or the constant that it is known to hold. */
  read(variable: Variable): Term {
    const fact = this.flow.about(variable);
    return fact.constant === undefined ? read(variable, fact.bits) : constant(fact.constant);
  }

  /** Evaluates an expression here and now, into a temporary. */
  compute(node: js.Expression, bits = 32): Term {
    const temporary = this.variables.temporary();
    this.emit(js.assign(temporary.node, node));
    this.noteSet(temporary, UNKNOWN);
    return read(temporary, bits);
  }

  /** A term with the same value, that may be used any number of times. */
  atom(term: Term): Term {
    return term.isAtom ? term : this.spill(term);
  }

  atoms(value: Value): Value {
    return value.map((term) => this.atom(term));
  }

  /** A term with the same value, that may be left unevaluated. */
  pure(term: Term): Term {
    return term.loads ? this.spill(term) : term;
  }

  /** An unused load can still trap. */
  discard(term: Term): void {
    if (term.loads) this.emit(js.evaluate(term.node));
  }

  /** Runs the pending loads. Their order does not matter, since all that they can do is trap in the same way. */
  flushLoads(): void {
    this.spillPending(loads);
  }

  /** Before paths part: a value that is spilled on only one of them would be missing on the other. */
  settle(): void {
    this.spillPending(canChange);
    this.settledHeight = this.stack.length;
  }

  /** Sets a local, once the pending expressions that need its old value have been evaluated. */
  setLocal(words: readonly Variable[], value: Value): void {
    const { local } = words[0];
    if (this.stack.length > this.settledHeight)
      this.spillPending(({ reads }) => reads.some((each) => each.local === local));
    this.move(words, value);
  }

  /** Assigns each term to its variable as if all at once. */
  move(targets: readonly Variable[], terms: readonly Term[]): void {
    const safe = terms.length > 1 ? this.spillOverwritten(targets, terms) : terms;
    for (let index = 0; index < safe.length; index++) {
      if (safe[index].variable !== targets[index]) this.set(targets[index], safe[index]);
    }
  }

  private set(variable: Variable, { node, constant, bits, loads }: Term): void {
    this.statements.push(js.assign(variable.node, node));
    this.pureAssignments = loads ? 0 : this.pureAssignments + 1;
    const isKnown = constant !== undefined || bits < 32;
    this.noteSet(variable, isKnown ? { constant, bits, markedOffset: undefined } : UNKNOWN);
  }

  private noteSet(variable: Variable, fact: Fact): void {
    this.variables.assign(variable);
    this.flow.learn(variable, fact);
  }

  private spillOverwritten(targets: readonly Variable[], terms: readonly Term[]): Term[] {
    const written = new Set<Variable>();
    return terms.map((term, index) => {
      const safe = term.reads.some((variable) => written.has(variable)) ? this.spill(term) : term;
      written.add(targets[index]);
      return safe;
    });
  }

  private spill(term: Term): Term {
    const temporary = this.variables.temporary();
    this.set(temporary, term);
    return this.read(temporary);
  }

  private spillPending(mustSpill: (term: Term) => boolean): void {
    for (let index = this.settledHeight; index < this.stack.length; index++) this.spillAt(index, mustSpill);
  }

  private spillAt(index: number, mustSpill: (term: Term) => boolean): void {
    const value = this.stack[index];
    if (!value.some(mustSpill)) return;
    this.stack[index] = value.map((term) => (mustSpill(term) ? this.spill(term) : term));
    this.hold(this.stack[index]);
    this.release(value);
  }
}

function isLarge(term: Term): boolean {
  return term.size > LARGEST_TERM;
}

function loads(term: Term): boolean {
  return term.loads;
}

function canChange(term: Term): boolean {
  return !term.isAtom || (term.variable !== undefined && term.variable.local >= 0);
}
