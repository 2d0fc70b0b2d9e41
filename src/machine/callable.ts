import { sameFunctionType, type FunctionType } from "../decode/index.ts";
import { Trap } from "./halt.ts";
import type { Instance } from "./instance.ts";
import type { Table } from "./table.ts";
import type { Task } from "./task.ts";
import type { FirstWord, Word } from "./words.ts";

/**
 * An import. It takes the calling instance and the words of its parameters, and returns words as `words.ts` says. It
 * pays through `gas`, and ends the run by throwing a `Halt`.
 */
export type HostFunction<Context = unknown> = PlainHostFunction<Context> | NestingHostFunction<Context>;

export interface PlainHostFunction<Context> {
  readonly type: FunctionType;
  call(this: void, caller: Instance<Context>, ...words: Word[]): FirstWord;
  readonly task?: undefined;
}

/** One that may run other contracts. */
export interface NestingHostFunction<Context> {
  readonly type: FunctionType;
  task(this: void, caller: Instance<Context>, ...words: Word[]): Task<FirstWord>;
  readonly call?: undefined;
}

/** Translated code: it takes the depth word, and then the words of its parameters. */
export type Code = (depth: number, ...words: Word[]) => FirstWord;
export type DeepCode = (depth: number, ...words: Word[]) => Task<FirstWord>;

/** A function of an instance, which is also what a `funcref` holds. For an import, `instance` is the importer. */
export class Callable {
  declare readonly isReference: true;
  /** Whether it has paid for being translated, where functions start in the interpreter. */
  isHot = false;
  /** The translator's, filled in on first use. */
  code: Code | undefined = undefined;
  deepCode: DeepCode | undefined = undefined;
  narrowedCodes: Map<number, Code> | undefined = undefined;

  constructor(
    readonly type: FunctionType,
    readonly instance: Instance,
    readonly index: number,
    readonly host: HostFunction | undefined,
  ) {}
}

/** The target of a `call_indirect`. */
export function indirectCallee(table: Table, index: number, type: FunctionType): Callable {
  const { elements } = table;
  if (index >>> 0 >= elements.length) throw new Trap("table");
  const callee = elements[index] as Callable | null;
  if (callee === null) throw new Trap("null-function");
  if (callee.type !== type && !sameFunctionType(callee.type, type)) throw new Trap("signature");
  return callee;
}
