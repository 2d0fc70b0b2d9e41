import { OutOfGas } from "./halt.ts";

/** The most that every JavaScript engine keeps as a small integer. */
const TANK_CAPACITY = 2 ** 30 - 1;

class Registers {
  /** Gas that is ready for use, always a small integer. Translated code may let it run below zero before it looks. */
  tank = 0;
  /** Translated code puts its depth word here before it calls an import. */
  depth = 0;
}

/**
 * What the running invocation shares with the functions that it calls. Invocations nest strictly, so one set serves
 * them all: each saves its caller's and puts it back.
 */
export const registers = new Registers();

/** The gas beyond the tank. It is apart from `registers`, whose fields must stay small integers. */
const reserve = new Float64Array(1);

/** The gas of the running invocation, for host functions and the interpreter. */
export const gas = {
  /** @throws OutOfGas */
  charge(amount: number): void {
    if (amount <= registers.tank) {
      registers.tank = (registers.tank - amount) | 0;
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
    return registers.tank + reserve[0];
  },

  /** The amount must be a safe integer. */
  setRemaining(amount: number): void {
    registers.tank = Math.min(amount, TANK_CAPACITY) | 0;
    reserve[0] = amount - registers.tank;
  },
};
