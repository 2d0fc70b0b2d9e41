import { NO_BYTES } from "../common/bytes.ts";
import { elementCount, type Constant } from "../decode/index.ts";
import { Callable } from "./callable.ts";
import { Global, watched } from "./global.ts";
import { Trap } from "./halt.ts";
import { link, type External, type Linker } from "./link.ts";
import { Memory } from "./memory.ts";
import type { Program } from "./program.ts";
import { Table } from "./table.ts";
import type { Word } from "./words.ts";

const PAGE_SHIFT = 7;
const PAGE_MASK = (1 << PAGE_SHIFT) - 1;
/** A reset visits this many mutable globals. Of any more, it visits only those that were written. */
const MOST_UNWATCHED_GLOBALS = 4096;
/** Estimates of V8's heap. An element may have a `Callable` to itself. */
const BYTES = { instance: 2000, global: 160, table: 400, slot: 8, element: 90 };

/** A program's memory, tables and globals, on which either engine can run it. */
export class Instance<Context = unknown> {
  /** The host's own record of the call in hand. */
  context = undefined as Context;
  /** Empty if the module has none. */
  readonly memory: Memory;
  /** Tells apart instances of one program that have different imports. */
  readonly linker: unknown;
  /** The engine that the pool keeps it for, since it holds on to that engine's code. */
  engine: unknown = undefined;
  /** An estimate of the heap that the code bound to it takes. */
  codeBytes = 0;
  readonly tables: Table[] = [];
  readonly globals: Global[] = [];
  /** Passive segments that have been dropped. */
  droppedData = new Set<number>();
  droppedElements = new Set<number>();

  /** In pages that are made on demand. V8 would turn one sparse array into a slow dictionary. */
  private readonly functions: ((Callable | undefined)[] | undefined)[];
  private functionPages = 0;
  private readonly mutableGlobals: Global[] = [];
  private readonly writtenGlobals = new Set<Global>();
  /** The part of `footprint` that never changes. */
  private readonly fixedBytes: number;
  private baselineDrops = { data: new Set<number>(), elements: new Set<number>() };

  /**
   * Links the imports and writes the active segments. The start function is left to the caller.
   * @throws LinkError, or a Trap for a segment that is out of bounds.
   */
  constructor(
    readonly program: Program,
    linker: Linker<Context>,
  ) {
    const { module, rules } = program;
    this.linker = linker;
    this.functions = new Array((module.functions.length >> PAGE_SHIFT) + 1).fill(undefined);
    const externals = module.imports.map((wanted) => link(wanted, program, linker as Linker));
    externals.forEach((external, at) => this.addImport(external, module.imports[at].index));
    for (const type of module.tables.slice(this.tables.length)) {
      this.tables.push(new Table(type, rules.limits.tableElements));
    }
    for (const global of module.globals) {
      if (global.initial) this.addGlobal(new Global(global, this.evaluate(global.initial)));
    }
    this.memory = externals.find((external) => external instanceof Memory) ?? this.createMemory();
    this.writeSegments();
    this.fixedBytes =
      BYTES.instance +
      BYTES.global * this.globals.length +
      BYTES.table * this.tables.length +
      BYTES.element * Math.min(module.functions.length, elementCount(module));
  }

  /** An estimate of all the bytes that it keeps. */
  get footprint(): number {
    let slots = this.functionPages << PAGE_SHIFT;
    for (const { elements } of this.tables) slots += elements.length;
    return this.fixedBytes + this.codeBytes + this.memory.footprint + BYTES.slot * slots;
  }

  function(index: number): Callable {
    return (this.pageOf(index)[index & PAGE_MASK] ??= this.callee(index));
  }

  /** For one call only. It keeps nothing, so an instance does not grow with the functions that it merely runs. */
  callee(index: number): Callable {
    const kept = this.functions[index >> PAGE_SHIFT]?.[index & PAGE_MASK];
    return kept ?? new Callable(this.program.module.functions[index].type, this, index, undefined);
  }

  exported(name: string): Callable | Memory | Table | Global | undefined {
    const found = this.program.module.exports.get(name);
    if (!found) return undefined;
    if (found.kind === "function") return this.function(found.index);
    if (found.kind === "memory") return this.memory;
    return found.kind === "table" ? this.tables[found.index] : this.globals[found.index];
  }

  /** The words of a constant expression. Those that stand for one word may have a second, which means nothing. */
  evaluate({ operator, index, second }: Constant): Word[] {
    if (operator.name === "global.get") return this.globals[index].words;
    if (operator.name === "ref.func") return [this.function(index)];
    return operator.name === "ref.null" ? [null] : [index, second];
  }

  /** What `memory.init` finds in a data segment. */
  dataSegment(index: number): Uint8Array {
    const { data, bytes } = this.program.module;
    const { start, end, offset } = data[index];
    return offset || this.droppedData.has(index) ? NO_BYTES : bytes.subarray(start, end);
  }

  /** What `table.init` finds in an element segment. */
  elementSegment(index: number): readonly Constant[] {
    const { mode, items } = this.program.module.elements[index];
    return mode === "passive" && !this.droppedElements.has(index) ? items : [];
  }

  /** Makes the present state what `reset` goes back to, that of imported memories, tables and globals too. */
  seal(): void {
    for (const part of [this.memory, ...this.tables, ...this.mutableGlobals, ...this.writtenGlobals]) part.seal();
    this.baselineDrops = { data: new Set(this.droppedData), elements: new Set(this.droppedElements) };
  }

  reset(): void {
    this.memory.reset();
    for (const table of this.tables) table.reset();
    for (const global of this.mutableGlobals) global.reset();
    if (this.writtenGlobals.size > 0) {
      for (const global of this.writtenGlobals) global.reset();
      this.writtenGlobals.clear();
    }
    const { data, elements } = this.baselineDrops;
    if (this.droppedData.size !== data.size) this.droppedData = new Set(data);
    if (this.droppedElements.size !== elements.size) this.droppedElements = new Set(elements);
  }

  private addGlobal(global: Global, isImported = false): void {
    const isWatched = global.type.mutable && !isImported && this.mutableGlobals.length >= MOST_UNWATCHED_GLOBALS;
    if (global.type.mutable && !isWatched) this.mutableGlobals.push(global);
    this.globals.push(isWatched ? watched(global, this.writtenGlobals) : global);
  }

  private pageOf(functionIndex: number): (Callable | undefined)[] {
    const page = this.functions[functionIndex >> PAGE_SHIFT];
    if (page) return page;
    this.functionPages++;
    return (this.functions[functionIndex >> PAGE_SHIFT] = new Array(PAGE_MASK + 1).fill(undefined));
  }

  private addImport(external: External, index: number): void {
    if (external instanceof Memory) return;
    if (external instanceof Table) this.tables.push(external);
    else if (external instanceof Global) this.addGlobal(external, true);
    else if (external instanceof Callable) this.pageOf(index)[index & PAGE_MASK] = external;
    else
      this.pageOf(index)[index & PAGE_MASK] = new Callable(
        this.program.module.functions[index].type,
        this,
        index,
        external,
      );
  }

  private createMemory(): Memory {
    const { module, rules } = this.program;
    const canGrow = module.growsMemory || !rules.isolated;
    return new Memory(module.memories[0] ?? { minimum: 0, maximum: 0 }, canGrow ? rules.limits.memoryPages : 0);
  }

  private writeSegments(): void {
    const { elements, data, bytes } = this.program.module;
    for (const { table, offset, items } of elements) {
      if (!offset) continue;
      const references = items.map((item) => this.evaluate(item)[0]);
      this.tables[table].write(this.evaluate(offset)[0] as number, references);
    }
    data.forEach(({ start, end, offset }, index) => {
      if (!offset) return;
      const address = this.evaluate(offset)[0] as number;
      if (!this.memory.holds(address, end - start)) {
        throw new Trap("memory", `out of bounds memory access: data segment ${index} lies outside the memory`);
      }
      this.memory.write(address, bytes, start, end - start);
    });
  }
}
