import { InputError, messageOf } from "../common/errors.ts";
import { checkBytes, checkWhole } from "../common/options.ts";
import { quote } from "../common/text.ts";
import { functionType, type FunctionType, type ValueType } from "../decode/index.ts";
import { gas, giveResults, trap, Trap } from "../machine/index.ts";
import type { Callable, External, Linker, Memory, PlainHostFunction, Word } from "../machine/index.ts";
import { liesWithin, WasmGlobal, WasmMemory, WasmTable, type MemoryAccess } from "./parts.ts";
import { running, type RunningCall } from "./running.ts";
import type { KeyValueStorage } from "./store.ts";
import { checkIsolation, valueToWords, WasmFunction, wordsToValues, type WasmValues } from "./values.ts";

/**
 * What an import can do, until it returns. `charge`, `trap` and `memory` end the call by throwing, so an import must
 * let their exceptions through.
 */
export interface Caller<Context = unknown> {
  /** This is the `context` that was given to the call. */
  readonly context: Context;
  /** This is the memory of the instance that imports the function. A range outside it traps. */
  readonly memory: MemoryAccess;
  readonly gasLeft: number;
  /** Takes gas on top of the import's price. */
  charge(amount: number): void;
  trap(message: string): never;
  /** Changes are undone unless the call succeeds. */
  storage(name: string): KeyValueStorage;
}

type ValueOf<Name> = Name extends ValueType ? WasmValues[Name] : never;
type ValuesOf<Names extends string> = Names extends `${infer First} ${infer Rest}`
  ? [...ValuesOf<First>, ...ValuesOf<Rest>]
  : Names extends ""
    ? []
    : [ValueOf<Names>];
type ParametersOf<Type extends string> = ValuesOf<Type extends `${infer Names}->${string}` ? Names : Type>;
type ResultsOf<Type extends string> = Type extends `${string}->${infer Names}` ? ValuesOf<Names> : [];
/** Nothing is a `[never]`. It makes TypeScript take a returned array for a tuple before it knows `Results`. */
type Returned<Results> = (Results extends [] ? void : Results extends [infer Only] ? Only : Results) | [never];

/** A function for modules to import. `defineImport` works out the types of `call` from `type`. */
export interface ImportFunction<Context = unknown> {
  /** The Wasm type is written as `"i32 i64 -> i32"`. Either side may be empty. */
  readonly type: string;
  /** This price is taken before each call. */
  readonly gas: number;
  /** Gives several results as an array. */
  readonly call: (caller: Caller<Context>, ...values: never[]) => unknown;
}

/** What a lasting instance exports. */
export type WasmExport = WasmFunction | WasmMemory | WasmTable | WasmGlobal;

/** Lists the functions that modules may import, by module and then by name. */
export type Imports<Item> = Readonly<Record<string, Readonly<Record<string, Item>>>>;

/**
 * Types an import's parameters and results by its Wasm type.
 * @example
 * const double = defineImport({ type: "i64 -> i64", gas: 5, call: (caller, value) => 2n * value });
 */
export function defineImport<Type extends string, Context = unknown>(definition: {
  readonly type: Type;
  readonly gas: number;
  readonly call: (caller: Caller<Context>, ...values: ParametersOf<Type>) => Returned<ResultsOf<Type>>;
}): ImportFunction<Context> {
  return definition as unknown as ImportFunction<Context>;
}

/** @throws InputError for an import that is not well formed. */
export function createLinker(imports: Imports<ImportFunction<never> | WasmExport>, fallback?: Linker): Linker {
  const modules = new Map<string, Map<string, External>>();
  for (const [module, items] of Object.entries(imports)) {
    const externals = new Map<string, External>();
    for (const [name, item] of Object.entries(items)) externals.set(name, externalOf(item, quote(`${module}.${name}`)));
    modules.set(module, externals);
  }
  return (wanted, program) => modules.get(wanted.module)?.get(wanted.name) ?? fallback?.(wanted, program);
}

export function isWasmExport(item: unknown): item is WasmExport {
  return [WasmFunction, WasmMemory, WasmTable, WasmGlobal].some((kind) => item instanceof kind);
}

function externalOf(item: ImportFunction<never> | WasmExport, name: string): External {
  if (!isWasmExport(item)) return hostFunctionOf(item, name);
  return item instanceof WasmFunction ? (valueToWords("funcref", item, `import ${name}`)[0] as Callable) : item.part;
}

/** It serves the innermost of the `running` calls. */
export function hostFunctionOf(definition: ImportFunction<never>, name: string): PlainHostFunction<unknown> {
  if (typeof definition?.call !== "function" || typeof definition.type !== "string") {
    throw new InputError(`import ${name} must be an object with type, gas and call`);
  }
  const { gas: price, call } = definition;
  checkWhole(price, `the gas of import ${name}`);
  const type = parseType(definition.type, name);
  const givesFunctions = type.results.includes("funcref");
  return {
    type,
    call({ memory, program }, ...words) {
      gas.charge(price);
      const caller = new ImportCaller(running[running.length - 1], memory);
      try {
        const returned = call(caller as Caller as Caller<never>, ...(wordsToValues(type.parameters, words) as never[]));
        const results = resultsToWords(type.results, returned, name);
        if (givesFunctions) checkIsolation(program, results);
        return giveResults(type.results, results);
      } finally {
        caller.close();
      }
    },
  };
}

function parseType(text: string, name: string): FunctionType {
  try {
    return functionType(text);
  } catch (error) {
    throw new InputError(`the type of import ${name}: ${messageOf(error)}`);
  }
}

function resultsToWords(types: readonly ValueType[], returned: unknown, name: string): Word[] {
  if (returned instanceof Promise && types[0] !== "externref") {
    throw new InputError(`import ${name} returned a promise, but a call cannot wait. Make it synchronous`);
  }
  if (types.length < 2) return types.flatMap((type) => valueToWords(type, returned, `the result of import ${name}`));
  if (!Array.isArray(returned) || returned.length !== types.length) {
    throw new InputError(`import ${name} must return an array of ${types.length} results`);
  }
  return types.flatMap((type, index) => valueToWords(type, returned[index], `result ${index + 1} of import ${name}`));
}

/** Its members are bound, so that an import can take them apart. */
class ImportCaller implements Caller {
  readonly context: unknown;
  #call: RunningCall | undefined;
  readonly #memory: Memory;

  constructor(call: RunningCall, memory: Memory) {
    this.context = call.context;
    this.#call = call;
    this.#memory = memory;
  }

  get memory(): MemoryAccess {
    const memory = this.#memory;
    const check = (address: number, length: number): Memory => {
      this.#open();
      if (!liesWithin(address, length, memory.size)) throw new Trap("memory");
      return memory;
    };
    return {
      size: memory.size,
      read: (address, length) => check(address, length).read(address, length),
      write: (address, bytes) => check(address, checkBytes(bytes, "what is written").length).write(address, bytes),
    };
  }

  get gasLeft(): number {
    this.#open();
    return gas.remaining();
  }

  readonly charge = (amount: number): void => {
    this.#open();
    checkWhole(amount, "a charge");
    gas.charge(amount);
  };

  readonly trap = (message: string): never => {
    this.#open();
    return trap(String(message));
  };

  readonly storage = (name: string): KeyValueStorage => this.#open().store.storage(name);

  close(): void {
    this.#call = undefined;
  }

  /** By then the memory and the gas may be another call's. */
  #open(): RunningCall {
    if (this.#call) return this.#call;
    throw new InputError("a caller cannot be used after its import has returned");
  }
}
