import { InputError } from "../common/errors.ts";
import { printable } from "../common/text.ts";
import type { FunctionType, ValueType } from "../decode/index.ts";
import { describeFunctionType } from "../decode/index.ts";
import { Callable, highHalf, lowHalf, signedOf, wordCount, type Program, type Word } from "../machine/index.ts";

/** A function of an instance. It can be imported by another, put in a table, or passed as a `funcref`. */
export class WasmFunction {
  /** @internal */
  readonly callable: Callable;

  /** @internal */
  constructor(callable: Callable) {
    this.callable = callable;
  }

  get type(): FunctionType {
    return structuredClone(this.callable.type);
  }
}

/** The JavaScript value of each Wasm type. Integers come out signed, and may go in signed or unsigned. */
export interface WasmValues {
  i32: number;
  i64: bigint;
  f32: number;
  f64: number;
  funcref: WasmFunction | null;
  externref: unknown;
}

interface Conversion {
  readonly wanted: string;
  /** Undefined for a value that does not fit. */
  toWords(value: unknown): Word[] | undefined;
  fromWords(low: Word, high: Word): unknown;
}

const bits = new DataView(new ArrayBuffer(8));
const functions = new WeakMap<Callable, WasmFunction>();

// JavaScript engines differ in the bits of a NaN, so each NaN goes in as the canonical one.
const CONVERSIONS: Record<ValueType, Conversion> = {
  i32: {
    wanted: "a whole number that fits in 32 bits",
    toWords: (value) => (value === (Number(value) | 0) || value === Number(value) >>> 0 ? [value | 0] : undefined),
    fromWords: (low) => low,
  },
  i64: {
    wanted: "a bigint that fits in 64 bits",
    toWords(value) {
      const whole = Number.isSafeInteger(value) ? BigInt(value as number) : value;
      const fits = typeof whole === "bigint" && whole >= -(2n ** 63n) && whole < 2n ** 64n;
      return fits ? [lowHalf(whole), highHalf(whole)] : undefined;
    },
    fromWords: (low, high) => signedOf(low as number, high as number),
  },
  f32: {
    wanted: "a number",
    toWords(value) {
      if (typeof value !== "number") return undefined;
      bits.setFloat32(0, value);
      return [Number.isNaN(value) ? 0x7fc00000 : bits.getInt32(0)];
    },
    fromWords(low) {
      bits.setInt32(0, low as number);
      return bits.getFloat32(0);
    },
  },
  f64: {
    wanted: "a number",
    toWords(value) {
      if (typeof value !== "number") return undefined;
      bits.setFloat64(0, value);
      return Number.isNaN(value) ? [0, 0x7ff80000] : [bits.getInt32(4), bits.getInt32(0)];
    },
    fromWords(low, high) {
      bits.setInt32(0, high as number);
      bits.setInt32(4, low as number);
      return bits.getFloat64(0);
    },
  },
  funcref: {
    wanted: "a lasting instance's function, or null",
    toWords(value) {
      if (value === null) return [null];
      // A pooled instance goes on to other calls, so nothing may keep a way into it.
      return value instanceof WasmFunction && !value.callable.instance.program.rules.isolated
        ? [value.callable]
        : undefined;
    },
    fromWords: (low) => (low instanceof Callable ? functionOf(low) : null),
  },
  externref: { wanted: "any value", toWords: (value) => [value as Word], fromWords: (low) => low },
};

export function functionOf(callable: Callable): WasmFunction {
  if (!functions.has(callable)) functions.set(callable, new WasmFunction(callable));
  return functions.get(callable) as WasmFunction;
}

export function isValueType(name: unknown): name is ValueType {
  return Object.hasOwn(CONVERSIONS, name as string);
}

/** @throws InputError, naming `what`, for a value that does not fit. */
export function valueToWords(type: ValueType, value: unknown, what: string): Word[] {
  const { toWords, wanted } = CONVERSIONS[type];
  const isPrimitive = Object(value) !== value && typeof value !== "symbol";
  const words = isPrimitive || type.endsWith("ref") ? toWords(value) : undefined;
  if (words) return words;
  const given = isPrimitive ? `the ${typeof value} ${printable(String(value).slice(0, 80))}` : typeof value;
  throw new InputError(`${what} is ${type}, so it must be ${wanted}. Given: ${given}`);
}

export function argumentsToWords(type: FunctionType, values: readonly unknown[], name: string): Word[] {
  if (!Array.isArray(values)) throw new InputError(`the arguments of ${name} must be given as an array`);
  checkArgumentCount(type, values.length, name);
  return type.parameters.flatMap((each, index) =>
    valueToWords(each, values[index], `argument ${index + 1} of ${name}`),
  );
}

export function checkArgumentCount(type: FunctionType, count: number, name: string): void {
  const wanted = type.parameters.length;
  if (count === wanted) return;
  const takes = `${wanted} ${wanted === 1 ? "argument" : "arguments"}`;
  throw new InputError(`${name} takes ${takes}, not ${count}. Its type is ${describeFunctionType(type)}`);
}

export function wordsToValues(types: readonly ValueType[], words: readonly Word[]): unknown[] {
  let next = 0;
  return types.map((type) => {
    const value = CONVERSIONS[type].fromWords(words[next], words[next + 1]);
    next += wordCount(type);
    return value;
  });
}

/** Code for fresh instances is translated on the promise that they call into no other. */
export function checkIsolation({ rules }: Program, words: readonly Word[]): void {
  if (rules.isolated && words.some((word) => word instanceof Callable)) {
    throw new InputError("a fresh instance cannot be given another's function. Use instantiate");
  }
}
