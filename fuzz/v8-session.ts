import { isReferenceType, type Import, type Module, type ValueType } from "../src/decode/index.ts";
import { Exit, highHalf, lowHalf, signedOf, Trap, wordCount, type TrapKind, type Word } from "../src/machine/index.ts";
import { Host, importedGlobalWords, type Call, type Guest } from "./host.ts";
import { floatOf, floatWords } from "./numbers.ts";
import { portableTrap, showValues, showWords, type Observation } from "./observation.ts";
import type { Setup } from "./setup.ts";
import { prepareForV8 } from "./v8-module.ts";

const TRAP_MESSAGES: readonly (readonly [RegExp, TrapKind])[] = [
  [/unreachable/, "unreachable"],
  [/memory access|data segment/, "memory"],
  [/\btable|element segment/, "table"],
  [/by zero/, "divide-by-zero"],
  [/unrepresentable/, "overflow"],
  [/null function|signature mismatch/, "signature"],
];

type Exports = WebAssembly.Exports;

/** The module on V8's own Wasm engine. It has no gas, so it may only get calls that are known to end. */
export class V8Session {
  private readonly compiled: WebAssembly.Module;
  private readonly exports: Exports;
  private host!: Host;

  /** @throws WebAssembly.RuntimeError for a segment that is out of bounds. */
  constructor(
    private readonly module: Module,
    private readonly setup: Setup,
  ) {
    this.compiled = new WebAssembly.Module(prepareForV8(module));
    this.exports = this.instantiate();
  }

  /** Gives nothing if V8 runs out of stack. */
  call(call: Call): Observation | undefined {
    this.host = new Host(this.module, this.setup);
    let ending: string;
    try {
      ending = this.run(this.exports, call);
    } catch (error) {
      if (error instanceof RangeError && /call stack/.test(error.message)) return undefined;
      throw error;
    }
    const portable = { ending, "host calls": this.host.log.join("\n"), globals: this.globals(), tables: this.tables() };
    return { portable, memory: guestOf(this.exports).bytes() };
  }

  private run(exports: Exports, { index, words }: Call): string {
    const { parameters, results } = this.module.functions[index].type;
    try {
      const returned = (exports[`function${index}`] as CallableFunction)(...toJavaScript(parameters, words));
      return `returned: ${showValues(results, toWords(results, results.length > 1 ? returned : [returned]))}`;
    } catch (error) {
      if (error instanceof Exit) return `exited: ${error.value}`;
      if (error instanceof Trap) return portableTrap(error.kind);
      const known =
        error instanceof WebAssembly.RuntimeError && TRAP_MESSAGES.find(([text]) => text.test(error.message));
      if (known) return portableTrap(known[1]);
      throw error;
    }
  }

  private globals(): string {
    const show = (type: ValueType, { value }: WebAssembly.Global): string =>
      showValues([type], toWords([type], [value]));
    return this.module.globals
      .map(({ type }, index) => show(type, this.exports[`global${index}`] as WebAssembly.Global))
      .join("\n");
  }

  private tables(): string {
    const show = (table: WebAssembly.Table): string =>
      showWords(Array.from({ length: table.length }, (_, at) => table.get(at)));
    return this.module.tables.map((_, index) => show(this.exports[`table${index}`] as WebAssembly.Table)).join("\n");
  }

  private instantiate(): Exports {
    const imports: WebAssembly.Imports = Object.create(null);
    for (const wanted of this.module.imports) {
      (imports[wanted.module] ??= Object.create(null))[wanted.name] = this.supply(wanted, () => exports);
    }
    const { exports } = new WebAssembly.Instance(this.compiled, imports);
    return exports;
  }

  private supply({ kind, name, index }: Import, caller: () => Exports): WebAssembly.ImportValue {
    const { module } = this;
    if (kind === "function") return (...values: unknown[]) => this.answer(name, index, values, caller());
    if (kind === "global") {
      const { type, mutable } = module.globals[index];
      const [value] = toJavaScript([type], importedGlobalWords(type, index));
      return new WebAssembly.Global({ value: type === "funcref" ? "anyfunc" : type, mutable }, value);
    }
    const { minimum: initial, maximum } = (kind === "memory" ? module.memories : module.tables)[index];
    if (kind === "memory") return new WebAssembly.Memory({ initial, maximum });
    const element = module.tables[index].element === "funcref" ? "anyfunc" : "externref";
    return new WebAssembly.Table({ element, initial, maximum }, null);
  }

  private answer(name: string, index: number, values: unknown[], caller: Exports): unknown {
    const { type } = this.module.functions[index];
    const words = this.host.answer(name, type, toWords(type.parameters, values), guestOf(caller));
    const call = this.host.nestedCall(name);
    if (call) this.host.log.push(this.run(this.setup.isolated ? this.instantiate() : caller, call));
    const results = toJavaScript(type.results, words);
    return results.length > 1 ? results : results[0];
  }
}

function guestOf(exports: Exports): Guest {
  const memory = exports.memory0 as WebAssembly.Memory | undefined;
  const bytes = (): Uint8Array => new Uint8Array(memory?.buffer ?? new ArrayBuffer(0));
  return {
    bytes,
    write: (address, written) => bytes().set(written, address),
    grow() {
      try {
        memory?.grow(1);
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
      }
    },
  };
}

function toJavaScript(types: readonly ValueType[], words: readonly Word[]): unknown[] {
  let next = 0;
  return types.map((type) => {
    const [low, high = 0] = words.slice(next, (next += wordCount(type))) as number[];
    if (type === "i32" || isReferenceType(type)) return low;
    return type === "i64" ? signedOf(low, high) : floatOf(type, low, high);
  });
}

function toWords(types: readonly ValueType[], values: readonly unknown[]): Word[] {
  return types.flatMap((type, index): Word[] => {
    const value = values[index];
    if (type === "i32" || isReferenceType(type)) return [value as Word];
    return type === "i64" ? [lowHalf(value as bigint), highHalf(value as bigint)] : floatWords(type, value as number);
  });
}
