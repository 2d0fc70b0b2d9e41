import { isReferenceType, LocalTypes, type Module, type ValueType } from "../decode/index.ts";
import { wordCount, type Program } from "../machine/index.ts";
import type { MeteredBody } from "../meter/index.ts";
import { Bindings, GAS, VIEW, type SupportName } from "./names.ts";
import { Operands } from "./operands.ts";
import type { TranslatorOptions } from "./options.ts";
import type { Outline } from "./outline.ts";
import { CALLING } from "./support/index.ts";
import * as js from "./syntax.ts";
import type { Term, Value } from "./term.ts";
import { Variables, type Variable } from "./variables.ts";

/** Gas that may be charged between two looks. A call counts as an eighth of it, whatever it costs. */
const MOST_DEBT = 4096;
const DEBT_OF_A_CALL = MOST_DEBT / 8;
/** With these bounds, 16,383 frames that all return in debt still cannot take the gas down to `CALLING`. */
const LARGEST_INLINE_CHARGE = 2 ** 28;

/** What each instruction's translation writes with: the operand stack, the bindings, and the rules for gas and calls. */
export class Writer extends Operands {
  readonly bindings: Bindings;
  readonly module: Module;
  /** The most words that any call passes. */
  widestCall = 0;
  /** Whether a reference has come from anywhere but a local. */
  handlesReferences = false;
  /** Whether the function needs the variable for the target of an indirect call. */
  usesCallee = false;
  /** How many loops are open. */
  loops = 0;
  /** Whether memory can grow. Then `view` is a local that is read again after each call; otherwise it is a constant. */
  readonly hasLocalView: boolean;
  /**
   * Whether a charge may leave it to a later one to notice that the gas has gone. That is exact as long as no import is
   * called in between and nothing reads the instance afterwards, since any ending below zero counts as out of gas.
   */
  private readonly defersChecks: boolean;

  constructor(
    readonly program: Program,
    readonly functionIndex: number,
    body: MeteredBody,
    /** Whether the function is a generator, whose calls take no JavaScript stack. */
    readonly isDeep: boolean,
    /** Whether it is in parts. V8 is slow to optimise so much code, so it should run well before that too. */
    readonly isSplit: boolean,
    { touchesMemory, hasLoop }: Outline,
    readonly options: TranslatorOptions,
  ) {
    super(new Variables(new LocalTypes(program.module.functions[functionIndex].type.parameters, body.locals)));
    this.module = program.module;
    this.bindings = new Bindings(hasLoop && !isDeep);
    this.hasLocalView = touchesMemory && (this.module.growsMemory || !program.rules.isolated);
    this.defersChecks = program.rules.isolated && program.metered.tariff.exhaustion === "takes-all";
  }

  get view(): js.Expression {
    return this.hasLocalView ? VIEW : this.bindings.single("view");
  }

  get gasRegister(): js.Target {
    return js.member(this.bindings.support("registers"), "gas");
  }

  get currentView(): js.Expression {
    return js.member(this.bindings.single("memory"), "view");
  }

  readonly imul = (): js.Expression => this.bindings.support("imul");

  parameters(): Variable[] {
    return this.module.functions[this.functionIndex].type.parameters.flatMap((_, index) => this.variables.local(index));
  }

  support(name: SupportName, parameters: js.Expression[]): js.Expression {
    return js.call(this.bindings.support(name), parameters);
  }

  /** `gas = gas - 5 | 0`, and where it must look, `if ((gas = gas - 5 | 0) < 0) gas = refill(gas, 5) | 0`. */
  charge(amount: number): void {
    this.flushLoads();
    if (amount > LARGEST_INLINE_CHARGE) return this.callOut(this.support("charge", [js.number(amount)]), []);
    const paid = js.assignment(GAS, js.toInt32(js.binary(GAS, "-", js.number(amount))));
    this.flow.debt += amount;
    if (this.defersChecks && !this.isCheckDue) this.emit(js.evaluate(paid));
    else this.refillIfEmpty(paid, amount);
  }

  /** Makes a look due at once, or with the next charge if that comes first. Every loop and every recursion must pass such a point. */
  requireCheck(): void {
    if (this.defersChecks) this.flow.debt = MOST_DEBT + 1;
  }

  get isCheckDue(): boolean {
    return this.flow.debt > MOST_DEBT;
  }

  /** Looks now, if anything may be owed. */
  checkGas(): void {
    if (this.flow.debt > 0) this.refillIfEmpty(GAS, 0);
  }

  /**
   * Calls something that uses gas, and pushes its results. No operand of the call may load. While it runs, `gas` holds
   * `CALLING`, which tells the function's `catch` that the register is up to date and that an exception is not its own.
   */
  callOut(call: js.Expression, results: readonly ValueType[], mayGrowMemory = true): void {
    this.flushLoads();
    this.emit(js.assign(this.gasRegister, GAS));
    this.emit(js.assign(GAS, js.number(CALLING)));
    const values = this.receive(call, results);
    this.emit(js.assign(GAS, this.gasRegister));
    if (this.hasLocalView && mayGrowMemory) this.emit(js.assign(VIEW, this.currentView));
    if (this.defersChecks) this.flow.debt += DEBT_OF_A_CALL;
    for (const value of values) this.push(value);
  }

  /** Calls a support function that uses no gas, and pushes its results. It may trap, or have an effect. */
  callSupport(name: SupportName, parameters: js.Expression[], results: readonly ValueType[]): void {
    this.flushLoads();
    for (const value of this.receive(this.support(name, parameters), results)) this.push(value);
  }

  /** Pops the operands of a call, as words that no longer load. */
  popArguments(count: number): js.Expression[] {
    const words = this.popMany(count).flatMap((value) => value.map((term) => this.pure(term).node));
    this.widestCall = Math.max(this.widestCall, words.length);
    return words;
  }

  /**
   * V8 orders a long run of arithmetic breadth first, which keeps far more values alive than there are registers. A
   * store that nothing reads makes it work out each 64-bit local where the compiler put it.
   */
  anchor(words: readonly Variable[]): void {
    if (this.pureAssignments < this.options.anchorAfter || this.isDeep) return;
    const computed = words.filter((variable) => this.flow.about(variable).constant === undefined);
    for (const { node } of computed) this.statements.push(js.assign(this.resultWord(0, false), node));
  }

  /** Where a function leaves each word of its results after the first. */
  resultWord(index: number, isReference: boolean): js.Target {
    return js.element(this.bindings.support(isReference ? "resultReferences" : "resultWords"), js.number(index));
  }

  /** Takes each word at once, before anything else can use the place that it was left in. */
  private receive(call: js.Expression, results: readonly ValueType[]): Value[] {
    if (results.length === 0) this.emit(js.evaluate(call));
    let index = 0;
    const takeWord = (isReference: boolean): Term => {
      this.handlesReferences ||= isReference;
      if (index++ > 0) return this.compute(this.resultWord(index - 1, isReference));
      return this.compute(isReference ? call : js.toInt32(call));
    };
    return results.map((type) =>
      wordCount(type) === 2 ? [takeWord(false), takeWord(false)] : [takeWord(isReferenceType(type))],
    );
  }

  private refillIfEmpty(gas: js.Expression, amount: number): void {
    const refilled = js.toInt32(this.support("refill", [GAS, js.number(amount)]));
    this.emit(js.when(js.binary(gas, "<", js.ZERO), [js.assign(GAS, refilled)]));
    this.flow.debt = 0;
  }
}
