// When a function is translated. Prices are in plain steps of the interpreter, whose number the gas bounds. Steps are counted
// in place of the gas itself, since each chain has a unit of its own, and some charge for no instruction at all.
import { canCompile, weightOfFunction } from "../codegen/index.ts";
import type { Account } from "../interpret/index.ts";
import type { Callable, Instance, Program } from "../machine/index.ts";
import { definedBody } from "../meter/index.ts";

/** What the smallest translation costs. */
const BASE_PRICE = 48_000;
const PRICE_PER_WEIGHT = 24;
const WEIGHT_OF_BASE = BASE_PRICE / PRICE_PER_WEIGHT;
/** A function must have paid this much for each of its bytes before it is even read, to find its weight. */
const PRICE_PER_BYTE = 40;
/**
 * Code that has run a while mostly runs on, so a program's first functions are translated before they have paid in
 * full, and work in the run in hand counts several times. The limit on weight bounds what a hostile module gains.
 */
const ADVANCE = { weight: 1_000_000, pricePerWeight: 18, boostInRun: 5, boostInFrame: 2 };
/** Binding code to an instance gets dearer with each function, which bounds the closures of deeply nested instances. */
const BINDING = { base: 2000, perEarlierBinding: 20, perByte: 2 };

/** The places of a function's numbers in the ledger. They lie together, since each call reads most of them. */
const [WORK, WORK_IN_RUN, LAST_RUN, DUE, FIELDS] = [0, 1, 2, 3, 4];

/** The work that the interpreter has done in each function of a program, in all of its instances together. */
class Ledger {
  /** Counts the runs. */
  run = 0;
  /** Whether any instance runs its code. */
  isInUse = false;
  /** `DUE` is the least that a function can cost, as far as is known. It is negative once the function has paid. */
  private readonly entries: Float64Array;
  private readonly weights = new Map<number, number>();
  private weightPaid = 0;

  constructor(private readonly program: Program) {
    this.entries = new Float64Array(FIELDS * program.module.functions.length);
    program.codeBytes += this.entries.byteLength;
  }

  add(index: number, work: number): void {
    const { entries, run } = this;
    const at = FIELDS * index;
    entries[at + WORK] += work;
    entries[at + WORK_IN_RUN] = entries[at + LAST_RUN] === run ? entries[at + WORK_IN_RUN] + work : work;
    entries[at + LAST_RUN] = run;
  }

  hasPaid(index: number): boolean {
    const { entries } = this;
    const at = FIELDS * index;
    if (entries[at + DUE] < 0) return true;
    const work = entries[at + WORK];
    const boosted = work + (ADVANCE.boostInRun - 1) * entries[at + WORK_IN_RUN];
    if (boosted < entries[at + DUE]) return false;
    const shortfall = this.buy(index, work, boosted);
    entries[at + DUE] = shortfall > 0 ? boosted + shortfall : -1;
    return shortfall === 0;
  }

  /** Pays for one translation of a function and gives 0, or gives the least that is lacking. */
  buy(index: number, work: number, boosted: number): number {
    const least = BASE_PRICE + PRICE_PER_BYTE * bytesOf(this.program, index);
    if (boosted < least) return least - boosted;
    if (!canCompile()) return Infinity;
    const weight = this.weights.get(index) ?? weightOfFunction(this.program, index);
    this.weights.set(index, weight);
    const isAdvanced = this.weightPaid + weight + WEIGHT_OF_BASE <= ADVANCE.weight;
    const shortfall = isAdvanced
      ? BASE_PRICE + weight * ADVANCE.pricePerWeight - boosted
      : BASE_PRICE + weight * PRICE_PER_WEIGHT - work;
    if (shortfall > 0) return shortfall;
    this.weightPaid += weight + WEIGHT_OF_BASE;
    return 0;
  }
}

class InstanceAccount implements Account {
  readonly patience = BASE_PRICE / ADVANCE.boostInFrame;
  /** The work done in this instance that no binding has used up. */
  private credit = 0;
  private bindings = 0;
  /** The first instance to run translated code binds it free of charge, as part of the translation. */
  private isFirst = false;

  constructor(private readonly ledger: Ledger) {}

  startRun(): void {
    this.ledger.run++;
  }

  spend(functionIndex: number, work: number): void {
    this.ledger.add(functionIndex, work);
    this.credit += work;
  }

  isHot({ isHot, instance, index }: Callable, isUrgent = false): boolean {
    if (isHot) return true;
    if (isUrgent && canCompile()) return (instance.function(index).isHot = true);
    const { ledger } = this;
    if (!ledger.hasPaid(index)) return false;
    if (!ledger.isInUse) ledger.isInUse = this.isFirst = true;
    if (!this.isFirst && !this.payForBinding(instance.program, index)) return false;
    return (instance.function(index).isHot = true);
  }

  /** A frame pays for its own translation, since that serves no other. */
  priceOfLoop(functionIndex: number, work: number): number {
    return work + this.ledger.buy(functionIndex, work, work * ADVANCE.boostInFrame) / ADVANCE.boostInFrame;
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
