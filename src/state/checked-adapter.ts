import { InputError } from "../common/errors.ts";
import { quote } from "../common/text.ts";
import type { StateAdapter, StateChange } from "./adapter.ts";

const METHODS = ["get", "keys", "write"] as const;
const USE_OPEN = "Give an asynchronous adapter to openChain or openRuntime";

/** Stands between a state and an adapter, and refuses whatever the adapter does outside its interface. */
export class CheckedAdapter {
  /** Whether one of the adapter's methods is running. */
  private isBusy = false;
  /** A write that returned a promise may yet be stored, so nothing that is cached can be trusted after it. */
  private refusal: InputError | undefined;

  constructor(private readonly adapter: StateAdapter) {
    for (const name of METHODS) {
      const method: unknown = adapter?.[name];
      if (Object.prototype.toString.call(method).startsWith("[object Async")) throw promiseError(name);
    }
    if (typeof adapter?.get !== "function") {
      throw new InputError(`an adapter must have the methods get, keys and write. ${USE_OPEN}`);
    }
  }

  get(table: string, key: string): Uint8Array | undefined {
    return ownBytes(
      this.ask("get", () => this.adapter.get(table, key)),
      table,
      key,
    );
  }

  keys(table: string): string[] {
    return this.ask("keys", () => {
      const keys = this.adapter.keys(table);
      return isThenable(keys) ? (keys as never) : [...keys];
    });
  }

  write(changes: readonly StateChange[]): void {
    this.ask("write", () => this.adapter.write(changes));
  }

  requireIdle(): void {
    if (this.isBusy) throw new InputError("an adapter cannot use the chain or the runtime that it serves");
  }

  private ask<Value>(name: string, work: () => Value): Value {
    if (this.refusal) throw this.refusal;
    this.requireIdle();
    this.isBusy = true;
    try {
      const value = work();
      if (!isThenable(value)) return value;
      value.then(undefined, () => {});
      throw (this.refusal = promiseError(name));
    } finally {
      this.isBusy = false;
    }
  }
}

/** Copies what an adapter gave for a row. A driver may use its buffer again, and a Buffer's `slice` is only a view. */
export function ownBytes(value: unknown, table: string, key: string): Uint8Array | undefined {
  if (value === undefined || value === null) return undefined;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice();
  const row = `row ${quote(key)} of table ${quote(table)}`;
  throw new InputError(`the adapter must give a Uint8Array, undefined or null, and gave a ${typeof value} for ${row}`);
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

function promiseError(method: string): InputError {
  return new InputError(`the adapter's ${method} returns a promise, and nothing here waits for it. ${USE_OPEN}`);
}
