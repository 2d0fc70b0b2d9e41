import { printable } from "./text.ts";

/** Tells a program what went wrong, since a message may be reworded. docs/errors.md describes each. */
export type ErrorCode =
  | "invalid-input"
  | "invalid-option"
  | "unknown-name"
  | "invalid-module"
  | "newer-format"
  | "store-in-use"
  | "store-damaged"
  | "disk-full"
  | "store-unavailable"
  | "write-unknown"
  | "engine-difference"
  | "broken-invariant";

interface InputErrorOptions {
  readonly cause?: unknown;
  /** The default is `invalid-input`. */
  readonly code?: ErrorCode;
  /** @internal */
  readonly option?: string;
}

/** Input that Tollway cannot use: a file, an option, a name or a value. The message says what, where and what to do. */
export class InputError extends Error {
  override readonly name: string = "InputError";
  readonly code: ErrorCode;
  /** @internal The option whose value is at fault, so that a scenario can point at it. */
  readonly option?: string;

  constructor(message?: string, options?: InputErrorOptions) {
    super(message, options);
    this.code = options?.code ?? "invalid-input";
    if (options?.option !== undefined) this.option = options.option;
  }
}

/** Puts a place before the message of an InputError, which keeps its code. Any other error stays as it is. */
export function withPlace(place: string, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  const { message, code, cause } = error;
  return new InputError(`${place}: ${message}`, cause === undefined ? { code } : { code, cause });
}

/** Does the work, and puts a place, such as a file's name, before the message of any InputError that comes of it. */
export function within<Value>(place: string, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw withPlace(printable(place), error);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
