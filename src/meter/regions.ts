import { readBody, type FunctionType, type Instruction, type Module } from "../decode/index.ts";
import { definedBody, type MeteredBody } from "./metered.ts";
import { priceOf, type Rate, type Tariff } from "./schedule.ts";
import { chargeOf } from "./segments.ts";

/**
 * Charges by region: a function body, a loop body or an arm of an `if`. A region pays on entry for all of its live
 * instructions, those in its plain blocks too, whether or not they run.
 */
export interface RegionSchedule extends Tariff {
  /** By the operator's name. A function's last `end` is priced as `return`, and a `br_if` that leaves it is free. */
  readonly prices: Readonly<Record<string, number>>;
  /** What a region costs with nothing in it. */
  readonly base: number;
  /** Joins a function's own region, by its parameters and locals. */
  readonly localsRate: Rate;
  /** On top of a branch or return that discards any value, by the values that it keeps. */
  readonly keptRate: Rate;
}

export interface RegionBody extends MeteredBody {
  /** The most operands on the stack. The results of blocks in dead code count, as they do in a one-pass translator. */
  readonly maxHeight: number;
  /** For each live call, the operands on the stack below its arguments. */
  readonly callHeights: ReadonlyMap<Instruction, number>;
}

interface Construct {
  readonly type: FunctionType;
  /** How many values a branch to it carries. */
  readonly carried: number;
  /** The operands below its parameters. */
  readonly height: number;
  readonly beganLive: boolean;
  /** That of the region which its instructions belong to. */
  charge: Instruction;
}

export function meterRegions(module: Module, functionIndex: number, schedule: RegionSchedule): RegionBody {
  const body = definedBody(module, functionIndex);
  const walk = new RegionWalk(module, functionIndex, schedule);
  for (const instruction of readBody(module, body)) walk.visit(instruction);
  const { instructions, maxHeight, callHeights } = walk;
  return { locals: body.locals, instructions, maxHeight, callHeights };
}

class RegionWalk {
  readonly instructions: Instruction[] = [];
  readonly callHeights = new Map<Instruction, number>();
  maxHeight = 0;
  private readonly open: Construct[] = [];
  private readonly variables: number;
  private height = 0;
  private live = true;

  constructor(
    private readonly module: Module,
    functionIndex: number,
    private readonly schedule: RegionSchedule,
  ) {
    const { type } = module.functions[functionIndex];
    const { localCount, start } = definedBody(module, functionIndex);
    this.variables = type.parameters.length + localCount;
    this.open.push({ type, carried: type.results.length, height: 0, beganLive: true, charge: this.startRegion(start) });
    this.pay(priceOf(this.variables, schedule.localsRate));
  }

  visit(instruction: Instruction): void {
    this.instructions.push(instruction);
    const { name } = instruction.operator;
    if (name === "block" || name === "loop" || name === "if") this.begin(instruction);
    else if (name === "else") this.switchArm(instruction);
    else if (name === "end") this.end();
    else if (this.live) this.step(instruction);
  }

  private get innermost(): Construct {
    return this.open[this.open.length - 1];
  }

  private begin({ operator: { name, pops }, type, position }: Instruction): void {
    const { live } = this;
    if (live) this.pay(this.schedule.prices[name]);
    if (live) this.height -= pops;
    this.open.push({
      type,
      carried: (name === "loop" ? type.parameters : type.results).length,
      height: this.height - type.parameters.length,
      beganLive: live,
      charge: live && name !== "block" ? this.startRegion(position) : this.innermost.charge,
    });
  }

  /** The jump over the second arm is paid for by the region around the `if`. */
  private switchArm({ position }: Instruction): void {
    const construct = this.innermost;
    if (!construct.beganLive) return;
    if (this.live) this.open[this.open.length - 2].charge.index += this.schedule.prices.else;
    construct.charge = this.startRegion(position);
    this.live = true;
    this.reach(construct.height + construct.type.parameters.length);
  }

  private end(): void {
    if (this.live && this.open.length === 1) this.pay(this.schedule.prices.return + this.keepingPrice(0));
    const { beganLive, height, type } = this.open.pop() as Construct;
    this.live = beganLive;
    this.reach((beganLive ? height : this.height) + type.results.length);
  }

  private step(instruction: Instruction): void {
    const { operator, index, labels } = instruction;
    const { name, pops, pushes } = operator;
    const outermost = this.open.length - 1;
    let price = this.schedule.prices[name];
    this.height -= pops;
    switch (name) {
      case "br_if":
        price = index === outermost ? 0 : price + this.keepingPrice(index);
        break;
      case "br":
      case "br_table":
        price += labels.reduce((most, label) => Math.max(most, this.keepingPrice(label)), this.keepingPrice(index));
        this.live = false;
        break;
      case "return":
        price += this.keepingPrice(outermost);
        this.live = false;
        break;
      case "unreachable":
        this.live = false;
        break;
      case "call":
      case "call_indirect":
        this.call(instruction, name === "call" ? this.module.functions[index].type : this.module.types[index]);
        break;
      default:
        this.reach(this.height + pushes);
    }
    this.pay(price);
  }

  private call(instruction: Instruction, { parameters, results }: FunctionType): void {
    const below = this.height - parameters.length;
    this.callHeights.set(instruction, below);
    this.reach(below + results.length);
  }

  /** Leaving the function discards its variables too. */
  private keepingPrice(label: number): number {
    const level = this.open.length - 1 - label;
    const { carried, height } = this.open[level];
    const discarded = this.height - height - carried + (level === 0 ? this.variables : 0);
    return discarded > 0 ? priceOf(carried, this.schedule.keptRate) : 0;
  }

  private startRegion(position: number): Instruction {
    const charge = chargeOf(this.schedule.base, position);
    this.instructions.push(charge);
    return charge;
  }

  private pay(gas: number): void {
    this.innermost.charge.index += gas;
  }

  private reach(height: number): void {
    this.height = height;
    this.maxHeight = Math.max(this.maxHeight, height);
  }
}
