// When a function is translated. Prices are in steps of the interpreter, whose number the gas bounds. Steps are counted
// in place of the gas itself, since each chain has a unit of its own, and some charge for no instruction at all.
import { canCompile, weightOfFunction } from "../codegen/index.ts";
import type { Account } from "../interpret/index.ts";
import type { Callable, Instance, Program } from "../machine/index.ts";
import { definedBody } from "../meter/index.ts";

/** What the smallest translation costs. */
const BASE_PRICE = 2000;
/** A function must have done this much for each of its bytes before it is even read, to find its weight. */
const PRICE_PER_BYTE = 8;
/**
 * Code that has run a while mostly runs on, so a program's first functions are translated before they have paid in
 * full. The allowance bounds what a hostile module can gain by that.
 */
const ADVANCE = { weight: 1_000_000, pricePerWeight: 2 };
const PRICE_PER_WEIGHT = 24;
/** Binding code to an instance gets dearer with each function, which bounds the closures of deeply nested instances. */
const BINDING = { base: 2000, perEarlierBinding: 20, perByte: 2 };

/** The work that the interpreter has done in each function of a program, in all of its instances together. */
class Ledger {
  readonly work: Float64Array;
  /** The least that each function can cost, as far as is known. It is 0 for one that has paid. */
  readonly due: Float64Array;
  /** Whether any instance runs its code. */
  isInUse = false;
  private readonly weights = new Map<number, number>();
  private weightPaid = 0;

  constructor(private readonly program: Program) {
    const { length } = program.module.functions;
    this.work = new Float64Array(length);
    this.due = new Float64Array(length).fill(BASE_PRICE);
    program.codeBytes += this.work.byteLength + this.due.byteLength;
  }

  hasPaid(index: number): boolean {
    if (this.due[index] > 0) this.due[index] = this.buy(index, this.work[index]);
    return this.due[index] === 0;
  }

  /** Gives 0 if this work pays for one translation of the function, and otherwise the least that may. */
  buy(index: number, work: number): number {
    const least = BASE_PRICE + PRICE_PER_BYTE * bytesOf(this.program, index);
    if (work < least) return least;
    if (!canCompile()) return Infinity;
    const weight = this.weights.get(index) ?? weightOfFunction(this.program, index);
    this.weights.set(index, weight);
    const isAdvanced = this.weightPaid + weight <= ADVANCE.weight;
    const price = BASE_PRICE + weight * (isAdvanced ? ADVANCE.pricePerWeight : PRICE_PER_WEIGHT);
    if (work < price) return price;
    this.weightPaid += weight;
    return 0;
  }
}

class InstanceAccount implements Account {
  readonly patience = BASE_PRICE;
  /** The work done in this instance that no binding has used up. */
  private credit = 0;
  private bindings = 0;
  /** The first instance to run translated code binds it free of charge, as part of the translation. */
  private isFirst = false;

  constructor(private readonly ledger: Ledger) {}

  spend(functionIndex: number, work: number): void {
    this.ledger.work[functionIndex] += work;
    this.credit += work;
  }

  isHot({ isHot, instance, index }: Callable): boolean {
    if (isHot) return true;
    const { ledger } = this;
    if (ledger.work[index] < ledger.due[index] || !ledger.hasPaid(index)) return false;
    if (!ledger.isInUse) ledger.isInUse = this.isFirst = true;
    if (!this.isFirst && !this.payForBinding(instance.program, index)) return false;
    return (instance.function(index).isHot = true);
  }

  /** A frame pays for its own translation, since that serves no other. */
  priceOfLoop(functionIndex: number, work: number): number {
    return this.ledger.buy(functionIndex, work);
  }

  private payForBinding(program: Program, index: number): boolean {
    const price = BINDING.base + BINDING.perEarlierBinding * this.bindings + BINDING.perByte * bytesOf(program, index);
    if (this.credit < price) return false;
    this.credit -= price;
    this.bindings++;
    return true;
  }
}

const ledgers = new WeakMap<Program, Ledger>();

/** An account under which a function is translated once the work done in it has paid for that. */
export function openAccount({ program }: Instance): Account {
  let ledger = ledgers.get(program);
  if (!ledger) ledgers.set(program, (ledger = new Ledger(program)));
  return new InstanceAccount(ledger);
}

function bytesOf({ module }: Program, index: number): number {
  const { start, end } = definedBody(module, index);
  return end - start;
}
