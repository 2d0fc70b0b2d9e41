import { OutOfGas } from "./halt.ts";

/** The most that every JavaScript engine keeps as a small integer. */
const MOST_IN_REGISTER = 2 ** 30 - 1;

class Registers {
  /** Gas that is ready for use, always a small integer. Translated code may let it run below zero before it looks. */
  gas = 0;
  /** Translated code puts its depth word here before it calls an import. */
  depth = 0;

  /** Stored translations of version 1 use this name for `gas`. */
  get tank(): number {
    return this.gas;
  }
  set tank(amount: number) {
    this.gas = amount;
  }
}

/**
 * What the running invocation shares with the functions that it calls. Invocations nest strictly, so one set serves
 * them all: each saves its caller's and puts it back.
 */
export const registers = new Registers();

/** The gas that does not fit in the register. It is apart from `registers`, whose fields must stay small integers. */
const reserve = new Float64Array(1);

/** While a run is supervised, the register holds no more than this, so it is filled about every millisecond. */
const MOST_UNSUPERVISED = 2 ** 20;
let supervisor: (() => boolean) | undefined;

/**
 * Does work whose result may turn out not to be needed. `isWanted` is asked as gas is used, and once it says no, the
 * run ends with an exception that is no `Halt`. Gas is counted exactly as without it.
 */
export function supervised<Value>(isWanted: () => boolean, work: () => Value): Value {
  supervisor = isWanted;
  try {
    return work();
  } finally {
    supervisor = undefined;
  }
}

/** The gas of the running invocation, for host functions and the interpreter. */
export const gas = {
  /** @throws OutOfGas */
  charge(amount: number): void {
    if (amount <= registers.gas) {
      registers.gas = (registers.gas - amount) | 0;
    } else {
      gas.require(amount);
      gas.setRemaining(gas.remaining() - amount);
    }
  },

  /** Fails as `charge` would, but takes nothing. */
  require(amount: number): void {
    if (amount > gas.remaining()) throw new OutOfGas(gas.remaining());
  },

  remaining(): number {
    return registers.gas + reserve[0];
  },

  /** The amount must be a safe integer. */
  setRemaining(amount: number): void {
    registers.gas = Math.min(amount, supervisor ? MOST_UNSUPERVISED : MOST_IN_REGISTER) | 0;
    reserve[0] = amount - registers.gas;
    if (supervisor && !supervisor()) throw new Error("the result of this run is no longer wanted");
  },
};
