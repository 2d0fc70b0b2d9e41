import { OPERATORS, type FunctionType, type Module } from "../../../decode/index.ts";
import { definedBody, priceOf, type Schedule } from "../../../meter/index.ts";
import { Flow } from "./copy-budget.ts";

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

/** Under a taller stack, a write to a local is assumed to be the worst case. That keeps the work linear. */
const TALLEST_SEARCHED_STACK = 64;

/** By opcode. Control instructions and those on locals, which are each read in a way of their own, pop -1. */
const POPS = new Int8Array(256).fill(-1);
const PUSHES = new Uint8Array(256);
const IMMEDIATES = new Uint8Array(256);
for (const { code, name, pops, pushes, immediates } of OPERATORS) {
  if (code > 0xff) continue;
  IMMEDIATES[code] = immediates === "none" ? 0 : immediates === "access" ? 2 : 1;
  if ((code <= 0x11 && name !== "nop") || name.startsWith("local.")) continue;
  POPS[code] = pops;
  PUSHES[code] = pushes;
}

/** 1 for the operators that compute a value, which can then go straight into a local. */
const COMPUTES = PUSHES.map((pushes, code) => (isConstant(code) ? 0 : pushes));

function isConstant(code: number): boolean {
  return code === 0x41 || code === 0x42;
}

/**
 * Reads validated functions straight from their bytes. It runs before a module's first call, on code that may never be
 * called, and before it is itself optimised. So it makes no object for an instruction, no call for a common one, and
 * has its opcodes as numbers.
 */
export class Surveyor {
  private readonly bytes: Uint8Array;
  private readonly prices = new Int32Array(256);
  private position = 0;
  private flow = new Flow();
  private suspect = false;
  private needsRemainderGuard = false;

  /** The price of the segment in hand so far, less its copies. */
  private change = 0;
  /** How many blocks have been opened in dead code, or -1 in live code. */
  private deadDepth = -1;
  private readonly blocks: { height: number; carried: number; results: number }[] = [];

  /** For each operand, the local whose present value it is. */
  private readonly owners: number[] = [];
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
    this.height = 0;
    this.open(results, results);
    this.needsRemainderGuard = false;
    while (this.position < end) {
      if (this.deadDepth >= 0) this.skipDead(this.bytes[this.position++]);
      else this.readStraightCode(end);
    }
    this.flow.add(Flow.RETURN, this.change);
    return { suspect: this.suspect, needsRemainderGuard: this.needsRemainderGuard, flow: this.flow };
  }

  /** Reads up to the next control instruction, and that too. */
  private readStraightCode(end: number): void {
    const { bytes, prices, owners } = this;
    let { position, height, change } = this;
    let previousStart = -1;
    let code = 0x01;
    while (position < end) {
      const start = position;
      const previous = code;
      code = bytes[position++];
      change += prices[code];
      const pops = POPS[code];
      if (pops >= 0) {
        for (let left = IMMEDIATES[code]; left > 0; left--) while (bytes[position++] >= 0x80);
        height -= pops;
        if (PUSHES[code] > 0) owners[height++] = NO_LOCAL;
        if (code === 0x6f || code === 0x81) this.noteRemainder(previousStart);
      } else if (code >= 0x20) {
        // A local's index has at most 10 bits, so any bytes after the second are padding.
        let local = bytes[position++];
        if (local >= 0x80) {
          local = (local & 0x7f) | ((bytes[position] & 0x7f) << 7);
          while (bytes[position++] >= 0x80);
        }
        if (code !== 0x20) change -= this.savesOldValue(local, height--) ? 2 : 1 - COMPUTES[previous];
        if (code !== 0x21) owners[height++] = local;
      } else {
        break;
      }
      previousStart = start;
    }
    this.position = position;
    this.height = height;
    this.change = change;
    if (POPS[code] < 0 && code < 0x20) this.control(code);
  }

  /** However it is padded, the constant -1 starts with seven set bits. */
  private noteRemainder(divisorStart: number): void {
    const isSafe = isConstant(this.bytes[divisorStart]) && (this.bytes[divisorStart + 1] & 0x7f) !== 0x7f;
    if (!isSafe) this.needsRemainderGuard = true;
  }

  private savesOldValue(local: number, height: number): boolean {
    if (height > TALLEST_SEARCHED_STACK) return (this.suspect = true);
    let saves = false;
    for (let slot = 0; slot < height; slot++) {
      if (this.owners[slot] !== local) continue;
      this.owners[slot] = NO_LOCAL;
      if (slot < this.label(0).height) this.suspect = true;
      saves = true;
    }
    return saves;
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
        this.height--;
        return this.call(Flow.CALL_INDIRECT, type, this.module.types[type], "call_indirect");
      }
      default:
        return this.stop();
    }
  }

  private enter(code: number): void {
    const results = this.bytes[this.position++] === 0x40 ? 0 : 1;
    if (code === 0x04) this.height--;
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
    this.height = Math.min(this.height, height + results - carried);
    this.cut(code === 0x05 ? Flow.ELSE : Flow.END);
    if (code === 0x05) return;
    if (this.height < height + results) this.pushResult(0);
    this.blocks.pop();
  }

  /** Taking the branch pays for both of the copies that it may make, so only falling through loses by them. */
  private branchIf(depth: number): void {
    const { carried } = this.label(depth);
    const { base, rate } = this.schedule.takenBranch;
    this.height--;
    this.cut(Flow.PASS);
    this.flow.add(Flow.BRANCH, base + priceOf(carried, rate) - 2 * carried, depth);
    if (carried === 0) return;
    this.suspect = true;
    this.flow.add(Flow.PASS, -2);
    this.height--;
    this.pushResult(depth);
  }

  /** A value for the function's own label waits in local 0, so a write to that local has to save it. */
  private pushResult(depth: number): void {
    this.owners[this.height++] = depth === this.blocks.length - 1 ? 0 : NO_LOCAL;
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
    this.height -= parameters.length;
    if (results.length > 0) this.owners[this.height++] = NO_LOCAL;
  }

  private stop(): void {
    this.cut(Flow.STOP);
    this.height = this.label(0).height;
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

  private number(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.bytes[this.position++];
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
  }
}
