import { OPERATORS, operatorNamed, type FunctionType, type Module } from "../../../decode/index.ts";
import { definedBody, priceOf, type Schedule } from "../../../meter/index.ts";
import { Flow } from "./copy-budget.ts";
import { MOST_LOCALS_AND_OPERANDS } from "./problems.ts";

/** What one quick reading of a function shows. It errs only towards suspicion. */
export interface Survey {
  /** Has a `br_if` that carries a value, the pattern D4 or trailing instructions. */
  readonly suspect: boolean;
  /** Has a `rem_s` whose divisor may be -1. */
  readonly needsRemainderGuard: boolean;
  /** Its control flow, with the least that each step adds to the copy budget. */
  readonly flow: Flow;
}

const NO_LOCAL = -1;

/** By opcode. Operators without a signature pop -1. */
const POPS = new Int8Array(256).fill(-1);
const PUSHES = new Uint8Array(256);
const IMMEDIATES = new Uint8Array(256);
for (const { code, signature, immediates } of OPERATORS) {
  if (code > 0xff) continue;
  IMMEDIATES[code] = immediates === "none" ? 0 : immediates === "access" ? 2 : 1;
  if (!signature) continue;
  POPS[code] = signature.parameters.length;
  PUSHES[code] = signature.results.length;
}
for (const [name, pops, pushes] of [
  ["drop", 1, 0],
  ["select", 3, 1],
  ["global.get", 0, 1],
  ["global.set", 1, 0],
] as const) {
  POPS[operatorNamed(name).code] = pops;
  PUSHES[operatorNamed(name).code] = pushes;
}

/** Opcodes are written as numbers where they are compared, which unoptimised code does much faster. */
const isConstant = (code: number): boolean => code === 0x41 || code === 0x42;

/**
 * Reads validated functions straight from their bytes. It runs before a module's first call, on code that may never be
 * called, so it makes no object for an instruction.
 */
export class Surveyor {
  private readonly bytes: Uint8Array;
  private readonly prices = new Int32Array(256);
  private position = 0;
  private flow = new Flow();
  private suspect = false;

  /** The price of the segment in hand so far, less its copies. */
  private change = 0;
  /** How many blocks have been opened in dead code, or -1 in live code. */
  private deadDepth = -1;
  private readonly blocks: { height: number; carried: number; results: number }[] = [];

  /** For each operand: the local whose present value it is, and the next operand down of which that is true too. */
  private readonly owners: number[] = [];
  private readonly nextHolders: number[] = [];
  private readonly topHolders = new Int32Array(MOST_LOCALS_AND_OPERANDS).fill(-1);
  private height = 0;

  constructor(
    private readonly module: Module,
    private readonly schedule: Schedule,
  ) {
    this.bytes = module.bytes;
    for (const { code, name } of OPERATORS) if (code <= 0xff) this.prices[code] = schedule.prices[name];
  }

  survey(functionIndex: number): Survey {
    const { start, end, localCount, hasTrailingInstructions } = definedBody(this.module, functionIndex);
    const results = this.module.functions[functionIndex].type.results.length;
    this.position = start;
    this.flow = new Flow();
    this.suspect = hasTrailingInstructions;
    this.change = priceOf(localCount, this.schedule.entry.rate);
    this.open(results, results);
    const needsRemainderGuard = this.readInstructions(end);
    this.flow.add(Flow.RETURN, this.change);
    this.popTo(0);
    return { suspect: this.suspect, needsRemainderGuard, flow: this.flow };
  }

  private readInstructions(end: number): boolean {
    const { bytes, prices } = this;
    let needsRemainderGuard = false;
    let previous = 0;
    let previousStart = 0;
    while (this.position < end) {
      const start = this.position++;
      const code = bytes[start];
      if (this.deadDepth >= 0) {
        this.skipDead(code);
      } else if (code === 0x20) {
        this.change += prices[code];
        this.push(this.number());
      } else if (POPS[code] >= 0) {
        this.change += prices[code];
        for (let left = IMMEDIATES[code]; left > 0; left--) while (bytes[this.position++] >= 0x80);
        if (POPS[code] > 0) this.popTo(this.height - POPS[code]);
        if (PUSHES[code] > 0) this.push(NO_LOCAL);
        if (code === 0x6f || code === 0x81) {
          // However it is padded, -1 starts with seven set bits.
          needsRemainderGuard ||= !isConstant(previous) || (bytes[previousStart + 1] & 0x7f) === 0x7f;
        }
      } else if (code === 0x21 || code === 0x22) {
        this.change += prices[code];
        this.writeLocal(this.number(), PUSHES[previous] > 0 && !isConstant(previous), code === 0x22);
      } else {
        this.change += prices[code];
        this.control(code);
      }
      previous = code;
      previousStart = start;
    }
    return needsRemainderGuard;
  }

  private writeLocal(local: number, isFresh: boolean, keepsValue: boolean): void {
    let holder = this.topHolders[local];
    this.change -= holder >= 0 ? 2 : isFresh ? 0 : 1;
    for (; holder >= 0; holder = this.nextHolders[holder]) {
      this.owners[holder] = NO_LOCAL;
      if (holder < this.label(0).height) this.suspect = true;
    }
    this.topHolders[local] = -1;
    this.popTo(this.height - 1);
    if (keepsValue) this.push(local);
  }

  private control(code: number): void {
    switch (code) {
      case 0x0b:
      case 0x05:
        this.change -= this.label(0).carried;
        return this.close(code);
      case 0x02:
      case 0x03:
      case 0x04:
        return this.enter(code);
      case 0x0d:
        return this.branchIf(this.number());
      case 0x0c:
        return this.branch(this.number());
      case 0x0f:
        return this.leave();
      case 0x0e:
        return this.branchTable();
      case 0x10: {
        const callee = this.number();
        return this.call(Flow.CALL, callee, this.module.functions[callee].type, "call");
      }
      case 0x11: {
        const type = this.number();
        this.position++;
        this.popTo(this.height - 1);
        return this.call(Flow.CALL_INDIRECT, type, this.module.types[type], "call_indirect");
      }
      default:
        return this.stop();
    }
  }

  private enter(code: number): void {
    const results = this.bytes[this.position++] === 0x40 ? 0 : 1;
    if (code === 0x04) this.popTo(this.height - 1);
    if (code !== 0x02) this.cut(code === 0x03 ? Flow.LOOP : Flow.IF);
    this.open(code === 0x03 ? 0 : results, results, code === 0x02);
  }

  private open(carried: number, results: number, isPlain = true): void {
    if (isPlain) this.flow.add(Flow.BLOCK, 0);
    this.blocks.push({ height: this.height, carried, results });
  }

  private close(code: number): void {
    const { height, carried, results } = this.label(0);
    // The result of a loop stays where it is.
    this.popTo(height + results - carried);
    this.cut(code === 0x05 ? Flow.ELSE : Flow.END);
    if (code === 0x05) return;
    if (this.height < height + results) this.pushResult(0);
    this.blocks.pop();
  }

  /** Taking the branch pays for both of the copies that it may make, so only falling through loses by them. */
  private branchIf(depth: number): void {
    const { carried } = this.label(depth);
    const { base, rate } = this.schedule.takenBranch;
    this.popTo(this.height - 1);
    this.cut(Flow.PASS);
    this.flow.add(Flow.BRANCH, base + priceOf(carried, rate) - 2 * carried, depth);
    if (carried === 0) return;
    this.suspect = true;
    this.flow.add(Flow.PASS, -2);
    this.popTo(this.height - 1);
    this.pushResult(depth);
  }

  /** A value for the function's own label waits in local 0, so a write to that local has to save it. */
  private pushResult(depth: number): void {
    this.push(depth === this.blocks.length - 1 ? 0 : NO_LOCAL);
  }

  private branch(depth: number): void {
    const { carried } = this.label(depth);
    this.change += this.operandPrice("br", carried) - carried;
    this.cut(Flow.PASS);
    this.flow.add(Flow.BRANCH, 0, depth);
    this.stop();
  }

  private leave(): void {
    const { carried } = this.blocks[0];
    this.change += this.operandPrice("return", carried) - carried;
    this.cut(Flow.RETURN);
    this.stop();
  }

  private branchTable(): void {
    this.cut(Flow.PASS);
    for (let left = this.number(); left >= 0; left--) this.flow.add(Flow.BRANCH, 0, this.number());
    this.stop();
  }

  private call(step: number, callee: number, { parameters, results }: FunctionType, name: string): void {
    this.change += this.operandPrice(name, parameters.length + results.length);
    this.cut(step, callee);
    this.popTo(this.height - parameters.length);
    if (results.length > 0) this.push(NO_LOCAL);
  }

  private stop(): void {
    this.cut(Flow.STOP);
    this.popTo(this.label(0).height);
    this.deadDepth = 0;
  }

  private skipDead(code: number): void {
    if (this.deadDepth === 0 && (code === 0x0b || code === 0x05)) {
      this.deadDepth = -1;
      return this.close(code);
    }
    if (code >= 0x02 && code <= 0x04) this.deadDepth++;
    if (code === 0x0b) this.deadDepth--;
    const numbers = code === 0x0e ? this.number() + 1 : code === 0x11 ? 2 : IMMEDIATES[code];
    for (let left = numbers; left > 0; left--) this.number();
  }

  private cut(step: number, operand = 0): void {
    this.flow.add(step, this.change, operand);
    this.change = 0;
  }

  private operandPrice(name: string, count: number): number {
    return this.schedule.operandRates[name]?.reduce((sum, rate) => sum + priceOf(count, rate), 0) ?? 0;
  }

  private label(depth: number): (typeof this.blocks)[number] {
    return this.blocks[this.blocks.length - 1 - depth];
  }

  private push(owner: number): void {
    const slot = this.height++;
    this.owners[slot] = owner;
    this.nextHolders[slot] = owner === NO_LOCAL ? -1 : this.topHolders[owner];
    if (owner !== NO_LOCAL) this.topHolders[owner] = slot;
  }

  private popTo(height: number): void {
    while (this.height > height) {
      const owner = this.owners[--this.height];
      if (owner !== NO_LOCAL) this.topHolders[owner] = this.nextHolders[this.height];
    }
  }

  private number(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.bytes[this.position++];
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
  }
}
