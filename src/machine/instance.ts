import { NO_BYTES } from "../common/bytes.ts";
import type { Constant } from "../decode/index.ts";
import { Callable } from "./callable.ts";
import { Global } from "./global.ts";
import { Trap } from "./halt.ts";
import { link, type External, type Linker } from "./link.ts";
import { Memory } from "./memory.ts";
import type { Program } from "./program.ts";
import { Table } from "./table.ts";
import type { Word } from "./words.ts";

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

  private readonly functions: Callable[] = [];
  private readonly mutableGlobals: Global[];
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
    const externals = module.imports.map((wanted) => link(wanted, program, linker as Linker));
    for (const external of externals) this.addImport(external);
    for (const type of module.tables.slice(this.tables.length)) {
      this.tables.push(new Table(type, rules.limits.tableElements));
    }
    for (const global of module.globals) {
      if (global.initial) this.globals.push(new Global(global, this.evaluate(global.initial)));
    }
    this.mutableGlobals = this.globals.filter(({ type }) => type.mutable);
    this.memory = externals.find((external) => external instanceof Memory) ?? this.createMemory();
    this.writeSegments();
  }

  function(index: number): Callable {
    return (this.functions[index] ??= new Callable(this.program.module.functions[index].type, this, index, undefined));
  }

  /** For one call only. It keeps nothing, so an instance does not grow with the functions that it merely runs. */
  callee(index: number): Callable {
    return this.functions[index] ?? new Callable(this.program.module.functions[index].type, this, index, undefined);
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
    for (const part of [this.memory, ...this.tables, ...this.mutableGlobals]) part.seal();
    this.baselineDrops = { data: new Set(this.droppedData), elements: new Set(this.droppedElements) };
  }

  reset(): void {
    this.memory.reset();
    for (const table of this.tables) table.reset();
    for (const global of this.mutableGlobals) global.reset();
    const { data, elements } = this.baselineDrops;
    if (this.droppedData.size !== data.size) this.droppedData = new Set(data);
    if (this.droppedElements.size !== elements.size) this.droppedElements = new Set(elements);
  }

  private addImport(external: External): void {
    if (external instanceof Memory) return;
    const index = this.functions.length;
    if (external instanceof Table) this.tables.push(external);
    else if (external instanceof Global) this.globals.push(external);
    else if (external instanceof Callable) this.functions.push(external);
    else this.functions.push(new Callable(this.program.module.functions[index].type, this, index, external));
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
