const TRAP_MESSAGES = {
  unreachable: "unreachable executed",
  memory: "out of bounds memory access",
  table: "out of bounds table access",
  "null-function": "indirect call to an uninitialized element",
  signature: "indirect call type mismatch",
  "divide-by-zero": "integer divide by zero",
  overflow: "integer overflow",
  conversion: "invalid conversion to integer",
  "call-depth": "call stack exhausted",
  host: "the host stopped the call",
} as const;

export type TrapKind = keyof typeof TRAP_MESSAGES;

const DEEPEST_STACK = 64;

/**
 * Thrown to end a run with a result. These are not Errors, which are slow to make. Anything else that is thrown is a
 * fault of Tollway or its embedder, and never becomes a contract's result.
 */
export abstract class Halt {}

export class Trap extends Halt {
  readonly message: string;
  /** Indexes of the innermost functions that were running, innermost first. */
  readonly stack: number[] = [];

  constructor(
    readonly kind: TrapKind,
    message?: string,
  ) {
    super();
    this.message = message ?? TRAP_MESSAGES[kind];
  }

  passThrough(functionIndex: number): void {
    if (this.stack.length < DEEPEST_STACK) this.stack.push(functionIndex);
  }
}

export class OutOfGas extends Halt {
  /** `left` is the gas there was before the charge that failed. */
  constructor(readonly left: number) {
    super();
  }
}

/** Thrown by a host function that does not return to the contract. The host gets `value` back in the ending. */
export class Exit extends Halt {
  constructor(readonly value: unknown) {
    super();
  }
}

/** Ends the run from inside a host function. */
export function trap(message: string): never {
  throw new Trap("host", message);
}
