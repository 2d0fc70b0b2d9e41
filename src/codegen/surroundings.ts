import type { FunctionType } from "../decode/index.ts";
import type { Callable, Code, Global, Instance, Memory, Table, Task, Word } from "../machine/index.ts";
import { SUPPORT } from "./support/index.ts";

/** How translated functions reach each other. */
export interface Calls {
  readonly codeOf: (callee: Callable) => Code;
  readonly deepCodeOf: (callee: Callable) => Code<Task<Word>>;
  /** Takes over a call whose depth word overflowed when `step` was added to it. */
  readonly overflow: (callee: Callable, depth: number, step: number, words: Word[]) => Word;
  /** The function that direct code calls for an import. */
  readonly importOf: (callee: Callable, importer: Instance) => (caller: Instance, ...words: Word[]) => Word;
}

/** The `link` that a function's factory takes. Translated code has no other way to anything. */
export class Surroundings {
  readonly support = SUPPORT;
  readonly memory: Memory;
  /** Only for a memory that cannot grow. */
  readonly view: DataView;
  readonly dirty: Uint8Array;
  readonly codeOf: Calls["codeOf"];
  readonly deepCodeOf: Calls["deepCodeOf"];
  readonly overflow: Calls["overflow"];

  constructor(
    readonly instance: Instance,
    private readonly calls: Calls,
  ) {
    this.memory = instance.memory;
    ({ view: this.view, dirty: this.dirty } = instance.memory);
    ({ codeOf: this.codeOf, deepCodeOf: this.deepCodeOf, overflow: this.overflow } = calls);
  }

  global(index: number): Global {
    return this.instance.globals[index];
  }

  table(index: number): Table {
    return this.instance.tables[index];
  }

  type(index: number): FunctionType {
    return this.instance.program.module.types[index];
  }

  callable(index: number): Callable {
    return this.instance.function(index);
  }

  import(index: number): ReturnType<Calls["importOf"]> {
    return this.calls.importOf(this.callable(index), this.instance);
  }

  code(index: number): Code {
    return this.codeOf(this.callable(index));
  }

  deepCode(index: number): Code<Task<Word>> {
    return this.deepCodeOf(this.callable(index));
  }
}
