// All that translated code can reach besides its own instance.
import * as machine from "../../machine/index.ts";
import { gas, OutOfGas, registers, Trap, type Instance, type Word } from "../../machine/index.ts";
import { FLOAT_SUPPORT } from "./floats.ts";
import { leaveFrame, mixedFrame, takeFrame } from "./frames.ts";
import { INTEGER_SUPPORT } from "./integers.ts";

export { FLOAT_SUPPORT } from "./floats.ts";
export { RESULT_SLOT } from "./frames.ts";

/** What a function's `gas` holds while a call that it made is running. No real balance gets this low. */
export const CALLING = -(2 ** 30);

/** A function's gas has gone below zero, through a charge of `amount`. Adds to it from the reserve, and gives the sum. */
function refill(balance: number, amount: number): number {
  registers.gas = balance;
  const remaining = gas.remaining();
  if (remaining < 0) throw new OutOfGas(remaining + amount);
  gas.setRemaining(remaining);
  return registers.gas;
}

/** Takes an exception on its way out of a function, and gives the one to throw on. */
function unwind(error: unknown, balance: number, functionIndex: number): unknown {
  const isOwn = balance !== CALLING;
  if (isOwn) registers.gas = balance;
  const thrown = isOwn && isOutOfBounds(error) ? new Trap("memory") : error;
  if (thrown instanceof Trap) thrown.passThrough(functionIndex);
  return thrown;
}

/** A function's own RangeError comes from its view, unless the embedder has left it no stack at all. */
function isOutOfBounds(error: unknown): boolean {
  return error instanceof RangeError && !/stack|recursion/i.test(error.message);
}

export const SUPPORT = {
  ...FLOAT_SUPPORT,
  ...INTEGER_SUPPORT,
  registers,
  resultWords: machine.resultWords,
  resultReferences: machine.resultReferences,
  refill,
  /** Stored translations of version 1 use this name. */
  refuel: refill,
  unwind,
  charge: gas.charge,
  unreachable: (): Trap => new Trap("unreachable"),
  divisionByZero: (): Trap => new Trap("divide-by-zero"),
  integerOverflow: (): Trap => new Trap("overflow"),
  addedTrap: ({ program }: Instance, index: number): Trap => new Trap("host", program.metered.trapMessages[index]),
  indirectCallee: machine.indirectCallee,
  growMemory: machine.growMemory,
  fillMemory: machine.fillMemory,
  copyMemory: machine.copyMemory,
  initMemory: machine.initMemory,
  growTable: machine.growTable,
  fillTable: machine.fillTable,
  copyTable: machine.copyTable,
  initTable: machine.initTable,
  getElement: ({ tables }: Instance, table: number, index: number): Word => tables[table].get(index),
  setElement: ({ tables }: Instance, table: number, index: number, value: Word): void =>
    tables[table].set(index, value),
  tableSize: ({ tables }: Instance, table: number): number => tables[table].elements.length,
  dropData: ({ droppedData }: Instance, index: number): unknown => droppedData.add(index),
  dropElements: ({ droppedElements }: Instance, index: number): unknown => droppedElements.add(index),
  takeFrame,
  leaveFrame,
  mixedFrame,
};
