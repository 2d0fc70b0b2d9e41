import { sha256Hex } from "../common/hash.ts";
import type { FunctionType } from "../decode/index.ts";
import {
  Callable,
  Instance,
  Memory,
  Table,
  type Global,
  type Linker,
  type Program,
  type Rules,
} from "../machine/index.ts";
import { programs } from "../engines/index.ts";
import { entryOf, exportedType, startOf, type Calls, type RunOptions, type RunResult } from "./calls.ts";
import { createLinker, type ImportFunction, type Imports, type WasmExport } from "./imports.ts";
import { WasmGlobal, WasmMemory, WasmTable } from "./parts.ts";
import { checkIsolation, functionOf } from "./values.ts";

/** @internal What a module has from its runtime. */
export interface Setting {
  readonly fresh: Rules;
  readonly lasting: Rules;
  readonly linker: Linker;
  readonly calls: Calls;
}

/** These are the options of `module.instantiate`. The gas limit is that of the start function. */
export interface InstantiateOptions<Context = unknown> extends RunOptions<Context> {
  /** These come before the runtime's own. */
  readonly imports?: Imports<ImportFunction<Context> | WasmExport>;
}

/** A valid module of a runtime. */
export class WasmModule<Context = unknown> {
  /** This is the SHA-256 of its bytes, in hex. */
  readonly hash: string;
  readonly #code: Uint8Array;
  readonly #setting: Setting;

  /** @internal */
  constructor(code: Uint8Array, setting: Setting) {
    this.hash = sha256Hex(code);
    this.#code = code;
    this.#setting = setting;
    this.#program(setting.fresh);
  }

  /** Returns the type of an exported function. */
  typeOf(name: string): FunctionType | undefined {
    return structuredClone(exportedType(this.#program(this.#setting.fresh), name));
  }

  /**
   * Runs the start function and then an export, on an instance that cannot be told from a new one.
   * @throws InputError for arguments that do not fit, and whatever an import or the adapter throws.
   */
  call(name: string, args: readonly unknown[] = [], options: RunOptions<Context> = {}): RunResult {
    const { fresh, linker, calls } = this.#setting;
    const program = this.#program(fresh);
    const entry = entryOf(program, name, args);
    if ("outcome" in entry) return entry;
    checkIsolation(program, entry.words);
    let instance: Instance | undefined;
    try {
      const obtain = (): Instance => (instance = programs.acquire(program, linker, undefined, calls.engine));
      return calls.run(obtain, [...startOf(program), entry], options);
    } finally {
      if (instance) programs.release(instance);
    }
  }

  /** Makes an instance that lasts from call to call. It is there if the outcome of the start function is `success`. */
  instantiate(options: InstantiateOptions<Context> = {}): RunResult & { readonly instance?: WasmInstance<Context> } {
    const { imports = {}, ...runOptions } = options;
    const { lasting, linker, calls } = this.#setting;
    const program = this.#program(lasting);
    const ownLinker = createLinker(imports, linker);
    let instance: Instance | undefined;
    const result = calls.run(() => (instance = new Instance(program, ownLinker)), startOf(program), runOptions);
    return instance && result.outcome === "success"
      ? { ...result, instance: new WasmInstance(instance, calls) }
      : result;
  }

  #program(rules: Rules): Program {
    return programs.load(rules, this.hash, () => this.#code);
  }
}

/** An instance that lasts keeps its memory, tables and globals as each call leaves them, a failed one too. */
export class WasmInstance<Context = unknown> {
  readonly exports: Readonly<Record<string, WasmExport>>;
  readonly #instance: Instance;
  readonly #calls: Calls;

  /** @internal */
  constructor(instance: Instance, calls: Calls) {
    const names = [...instance.program.module.exports.keys()];
    const exports = Object.fromEntries(names.map((name) => [name, exportOf(instance.exported(name))]));
    this.exports = Object.setPrototypeOf(exports, null);
    this.#instance = instance;
    this.#calls = calls;
  }

  /** @throws as `WasmModule.call` does. */
  call(name: string, args: readonly unknown[] = [], options: RunOptions<Context> = {}): RunResult {
    const entry = entryOf(this.#instance.program, name, args);
    return "outcome" in entry ? entry : this.#calls.run(() => this.#instance, [entry], options);
  }
}

function exportOf(part: ReturnType<Instance["exported"]>): WasmExport {
  if (part instanceof Callable) return functionOf(part);
  if (part instanceof Memory) return new WasmMemory(part);
  return part instanceof Table ? new WasmTable(part) : new WasmGlobal(part as Global);
}
