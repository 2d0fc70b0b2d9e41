// Runs a chain's contracts on another implementation of WebAssembly, under Tollway's own host.
import { PAGE_BYTES, type ValueType } from "../../src/decode/index.ts";
import { highHalf, Instance, lowHalf, runTask, signedOf, takeResults } from "../../src/machine/index.ts";
import type { Callable, Engine, Linker, Program, Word } from "../../src/machine/index.ts";
import { programs } from "../../src/engines/index.ts";
import { instrument, restorerOf } from "./metered.ts";

export type Implementation = typeof WebAssembly;
/** Only `metered` counts gas. It restores its instance before each call, while one that is `reused` is not even reset. */
export type Manner = "new" | "reused" | "metered";
type Value = number | bigint;
type ForeignFunction = (...values: Value[]) => Value | Value[] | undefined;

/** What is made once for a program, and so is not timed. */
interface Prepared {
  readonly module: WebAssembly.Module;
  readonly exportNames: Map<number, string>;
  readonly idle: Slot[];
}

/** A foreign instance, and the object through which the host sees it. */
class Slot {
  /** Hosts keep notes by instance, so each foreign one has a handle of its own. All share the shell's parts. */
  handle: Instance;
  exports: WebAssembly.Exports | undefined;
  restore: (() => void) | undefined;
  private memory: WebAssembly.Memory | undefined;
  private readonly imports: WebAssembly.Imports = {};

  constructor(private readonly shell: Instance) {
    this.handle = shell;
    for (const { module, name, kind, index } of shell.program.module.imports) {
      this.imports[module] ??= {};
      if (kind === "function") this.imports[module][name] = this.adapt(shell.function(index));
    }
  }

  instantiate(implementation: Implementation, module: WebAssembly.Module, manner: Manner): void {
    const wanted = this.shell.program.module.imports.find(({ kind }) => kind === "memory");
    const { minimum: initial, maximum } = this.shell.memory.type;
    const imported =
      wanted && (this.imports[wanted.module][wanted.name] = new implementation.Memory({ initial, maximum }));
    this.exports = new implementation.Instance(module, this.imports).exports;
    this.memory = imported ?? (this.exports.memory as WebAssembly.Memory);
    if (manner === "metered") this.restore = restorerOf(this.exports, this.memory);
    this.handle = Object.assign(Object.create(Instance.prototype), this.shell);
    this.graftMemory();
  }

  /** Growth detaches the old buffer. */
  followGrowth(): void {
    if (this.shell.memory.bytes.length === 0) this.graftMemory();
  }

  private graftMemory(): void {
    const { buffer } = this.memory as WebAssembly.Memory;
    const { memory } = this.shell;
    [memory.bytes, memory.view, memory.pages] = [
      new Uint8Array(buffer),
      new DataView(buffer),
      buffer.byteLength / PAGE_BYTES,
    ];
  }

  private adapt({ host, type: { parameters, results } }: Callable): ForeignFunction {
    const call =
      host?.call ?? ((caller: Instance, ...words: Word[]) => host?.task && runTask(host.task(caller, ...words)));
    const isWide = parameters.includes("i64");
    const isPlain = results.length === 0 || (results.length === 1 && results[0] === "i32");
    return (...values) => {
      this.followGrowth();
      const first = call(this.handle, ...(isWide ? toWords(values) : (values as Word[])));
      if (isPlain) return first as number;
      const returned = toValues(results, takeResults(results, first));
      return returned.length === 1 ? returned[0] : returned;
    };
  }
}

let active: ForeignEngine | undefined;
const pool = { acquire: programs.acquire.bind(programs), release: programs.release.bind(programs) };
programs.acquire = (program, linker, context) => (active ?? pool).acquire(program, linker, context);
programs.release = (instance) => (active ?? pool).release(instance);

export class ForeignEngine {
  private readonly prepared = new Map<Program, Prepared>();
  private readonly running: Slot[] = [];

  constructor(
    private readonly implementation: Implementation,
    private readonly manner: Manner,
  ) {}

  readonly engine: Engine = (callee, words) => this.call(callee, words);

  /** Hosts take their instances from here, in place of the pool, while `work` runs. */
  during<Result>(work: () => Result): Result {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- this object runs in place of the pool's instance
    active = this;
    try {
      return work();
    } finally {
      active = undefined;
    }
  }

  acquire<Context>(program: Program, linker: Linker<Context>, context: Context): Instance<Context> {
    const { module, idle } = this.prepare(program);
    const slot = idle.pop() ?? new Slot(new Instance(program, linker));
    if (!slot.exports || this.manner === "new") slot.instantiate(this.implementation, module, this.manner);
    slot.restore?.();
    slot.handle.context = context;
    this.running.push(slot);
    return slot.handle as Instance<Context>;
  }

  release({ program }: Instance): void {
    this.prepare(program).idle.push(this.running.pop() as Slot);
  }

  // eslint-disable-next-line require-yield -- nested calls run on the JavaScript stack here
  private *call({ instance, index, type }: Callable, words: readonly Word[]): ReturnType<Engine> {
    const slot = this.running[this.running.length - 1];
    const exported = slot.exports?.[this.prepare(instance.program).exportNames.get(index) as string] as ForeignFunction;
    const returned = exported(...toValues(type.parameters, words));
    slot.followGrowth();
    return toWords([returned ?? []].flat());
  }

  private prepare(program: Program): Prepared {
    let prepared = this.prepared.get(program);
    if (!prepared) {
      const functions = [...program.module.exports.values()].filter(({ kind }) => kind === "function");
      const { bytes } = program.module;
      const module = new this.implementation.Module(this.manner === "metered" ? instrument(bytes) : bytes.slice());
      prepared = { module, exportNames: new Map(functions.map(({ index, name }) => [index, name])), idle: [] };
      this.prepared.set(program, prepared);
    }
    return prepared;
  }
}

function toWords(values: readonly Value[]): Word[] {
  const words: Word[] = [];
  for (const value of values) {
    if (typeof value === "bigint") words.push(lowHalf(value), highHalf(value));
    else words.push(value);
  }
  return words;
}

function toValues(types: readonly ValueType[], words: readonly Word[]): Value[] {
  let next = 0;
  const take = (): number => words[next++] as number;
  return types.map((type) => (type === "i64" ? signedOf(take(), take()) : take()));
}
