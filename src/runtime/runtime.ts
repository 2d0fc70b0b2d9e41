import { InputError } from "../common/errors.ts";
import { checkBytes, checkChoice, checkNames, checkWhole } from "../common/options.ts";
import { quote } from "../common/text.ts";
import type { Limits, ReferenceType, Size, ValueType } from "../decode/index.ts";
import { Global, Memory, Table } from "../machine/index.ts";
import { engineNamed, type EngineName } from "../engines/index.ts";
import type { State, StateAdapter } from "../state/index.ts";
import { Calls } from "./calls.ts";
import { createLinker, isWasmExport, type ImportFunction, type Imports } from "./imports.ts";
import { WasmModule, type Setting } from "./module.ts";
import { WasmGlobal, WasmMemory, WasmTable } from "./parts.ts";
import { createRules, type RuleOptions } from "./rules.ts";
import { Store, type KeyValueStorage } from "./store.ts";
import { isValueType, valueToWords } from "./values.ts";

/** These are the options of `createRuntime`. */
export interface RuntimeOptions<Context = unknown> extends RuleOptions {
  /** Modules may import these functions. */
  readonly imports?: Imports<ImportFunction<Context>>;
  /** Storage is kept in this adapter. The default is memory. */
  readonly adapter?: StateAdapter;
  /** The default is `auto`. All give the same results and gas. */
  readonly engine?: EngineName;
}

interface Bounds {
  readonly minimum: number;
  readonly maximum?: number;
}

const OPTION_NAMES = ["imports", "schedule", "limits", "features", "adapter", "engine"];
const ADDRESSABLE_PAGES = 65_536;

/** Runs modules that belong to no chain, under the embedder's own imports, prices and limits. */
export class Runtime<Context = unknown> {
  readonly #setting: Setting;
  readonly #store: Store;
  readonly #limits: Limits;

  /** @internal */
  constructor(options: RuntimeOptions<Context>) {
    checkNames(options, OPTION_NAMES, (name) => `a runtime's options has no ${name}`);
    const { imports = {}, adapter, engine } = options;
    checkOnlyFunctions(imports);
    this.#store = new Store(adapter);
    const calls = new Calls(engineNamed(engine), this.#store);
    this.#setting = { ...createRules(options), linker: createLinker(imports), calls };
    this.#limits = this.#setting.fresh.limits;
  }

  /** @internal */
  get state(): State {
    return this.#store.state;
  }

  /**
   * Validates a module. Its translation is cached by its hash, for the whole process.
   * @throws InputError, saying why it is refused.
   */
  load(code: Uint8Array): WasmModule<Context> {
    return new WasmModule(new Uint8Array(checkBytes(code, "a module")), this.#setting);
  }

  /** Returns the storage that imports reach by this name. Outside a call, each change is final at once. */
  storage(name: string): KeyValueStorage {
    return this.#store.storage(name);
  }

  /** Makes a memory for lasting instances to import. Its sizes are in pages of 64 KiB. */
  createMemory(bounds: Bounds): WasmMemory {
    const { initialMemoryPages, memoryPages } = this.#limits;
    const size = checkedSize(bounds, Math.min(initialMemoryPages, memoryPages), ADDRESSABLE_PAGES);
    return new WasmMemory(new Memory(size, memoryPages));
  }

  createTable(element: ReferenceType, bounds: Bounds): WasmTable {
    checkChoice(element, "a table's element type", ["funcref", "externref"]);
    const { tableElements } = this.#limits;
    return new WasmTable(new Table({ element, ...checkedSize(bounds, tableElements, 2 ** 32 - 1) }, tableElements));
  }

  createGlobal(type: ValueType, value: unknown, { mutable = false } = {}): WasmGlobal {
    if (!isValueType(type)) throw new InputError(`${quote(String(type))} is not a Wasm value type`);
    return new WasmGlobal(new Global({ type, mutable }, valueToWords(type, value, "the global")));
  }
}

/**
 * Makes a runtime for plain modules.
 * @example
 * const { results, gas } = createRuntime().load(bytes).call("add", [1, 2], { gasLimit: 1000 });
 */
export function createRuntime<Context = unknown>(options: RuntimeOptions<Context> = {}): Runtime<Context> {
  return new Runtime(options);
}

/** A fresh instance shares nothing, or it could be told from a new one. */
function checkOnlyFunctions(imports: Imports<unknown>): void {
  const shared = Object.values(imports)
    .flatMap(Object.entries)
    .find(([, item]) => isWasmExport(item));
  if (shared)
    throw new InputError(`import ${quote(shared[0])} can be given only to a lasting instance: use instantiate`);
}

function checkedSize({ minimum, maximum }: Bounds, largestMinimum: number, largestMaximum: number): Size {
  checkWhole(minimum, "minimum", 0, largestMinimum);
  if (maximum !== undefined) checkWhole(maximum, "maximum", minimum, largestMaximum);
  return { minimum, maximum };
}
