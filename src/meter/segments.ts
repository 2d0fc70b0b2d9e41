import { Instruction, operatorNamed, OPERATORS, readBody, type Module } from "../decode/index.ts";
import { definedBody, type MeteredBody, type MeteredModule } from "./metered.ts";
import { priceOf, type Schedule, type Surcharge } from "./schedule.ts";

const CHARGE = operatorNamed("charge");
const BRANCH_POINTS = new Set(["loop", "if", "else", "end", "br", "br_if", "br_table", "return", "unreachable"]);
const pricesByCode = new WeakMap<Schedule, number[]>();

/** Cuts each body into segments that are paid for in full before their first instruction runs. */
export function meterBySegment(module: Module, schedule: Schedule): MeteredModule {
  return { module, tariff: schedule, trapMessages: [], body: (index) => meterBody(module, index, schedule) };
}

export function chargeOf(gas: number, position: number): Instruction {
  const charge = new Instruction(CHARGE, position);
  charge.index = gas;
  return charge;
}

function meterBody(module: Module, functionIndex: number, schedule: Schedule): MeteredBody {
  const body = definedBody(module, functionIndex);
  const source = readBody(module, body);
  const prices = priceTable(schedule);
  const operands = new OperandCounter(module, functionIndex);
  const instructions: Instruction[] = [];
  let start = 0;
  let cost = surcharge(schedule.entry, body.localCount);
  for (let index = 0; index < source.length; index++) {
    const instruction = source[index];
    const { code, name, signature } = instruction.operator;
    cost += prices[code];
    const isControl = !signature && code <= 0x11;
    if (isControl) {
      const count = operands.passedBy(instruction);
      if (count > 0) for (const rate of schedule.operandRates[name] ?? []) cost += priceOf(count, rate);
      if (name === "br_if") instruction.second = surcharge(schedule.takenBranch, count);
    }
    if ((isControl && endsSegment(name, schedule)) || index === source.length - 1) {
      if (cost > 0) instructions.push(chargeOf(cost, source[start].position));
      while (start <= index) instructions.push(source[start++]);
      cost = 0;
    }
  }
  return { locals: body.locals, instructions };
}

function endsSegment(name: string, schedule: Schedule): boolean {
  return BRANCH_POINTS.has(name) || (schedule.cutsAtCalls && name !== "block");
}

function surcharge({ base, rate }: Surcharge, count: number): number {
  return base + priceOf(count, rate);
}

function priceTable(schedule: Schedule): number[] {
  let prices = pricesByCode.get(schedule);
  if (!prices) {
    pricesByCode.set(schedule, (prices = []));
    for (const { code, name } of OPERATORS) prices[code] = schedule.prices[name];
  }
  return prices;
}

/** Follows the blocks of a body, to tell how many values each control instruction passes. */
class OperandCounter {
  private readonly blocks: { carried: number; results: number }[];

  constructor(
    private readonly module: Module,
    functionIndex: number,
  ) {
    const results = module.functions[functionIndex].type.results.length;
    this.blocks = [{ carried: results, results }];
  }

  passedBy({ operator, index, type }: Instruction): number {
    switch (operator.name) {
      case "block":
      case "if":
      case "loop": {
        const carried = operator.name === "loop" ? type.parameters : type.results;
        this.blocks.push({ carried: carried.length, results: type.results.length });
        return type.parameters.length;
      }
      case "end":
        return this.blocks.pop()?.results ?? 0;
      case "br":
      case "br_if":
      case "br_table":
        return this.blocks[this.blocks.length - 1 - index].carried;
      case "return":
        return this.blocks[0].carried;
      case "call":
      case "call_indirect": {
        const callee = operator.name === "call" ? this.module.functions[index].type : this.module.types[index];
        return callee.parameters.length + callee.results.length;
      }
      default:
        return 0;
    }
  }
}
