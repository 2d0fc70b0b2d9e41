import type { FunctionType } from "../decode/index.ts";
import type { Callable, Code, DeepCode, FirstWord, Global, Instance, Memory, Table, Word } from "../machine/index.ts";
import { SUPPORT } from "./support/index.ts";

/** How translated functions reach each other. */
export interface Calls {
  /** Whether a function is to run translated. If not, `codeOf` and `deepCodeOf` give a way into the lower tier. */
  readonly isHot: (callee: Callable) => boolean;
  readonly codeOf: (callee: Callable) => Code;
  readonly deepCodeOf: (callee: Callable) => DeepCode;
  readonly coldCodeOf: (callee: Callable) => Code;
  readonly coldDeepCodeOf: (callee: Callable) => DeepCode;
  /** Makes the checks of an indirect call, and has the table remember that they passed. */
  readonly codeInSlot: (table: Table, slot: number, type: FunctionType) => Code;
  /** For calls in which the words that `zeros` names are zero. */
  readonly narrowedCodeOf: (callee: Callable, zeros: number) => Code;
  /** Takes over a call whose depth word overflowed when `step` was added to it. */
  readonly overflow: (callee: Callable, depth: number, step: number, words: Word[]) => FirstWord;
  /** The function that direct code calls for an import. */
  readonly importOf: (callee: Callable, importer: Instance) => (caller: Instance, ...words: Word[]) => FirstWord;
}

/** The `link` that a function's factory takes. Translated code has no other way to anything. */
export class Link {
  readonly support = SUPPORT;
  readonly memory: Memory;
  /** Only for a memory that cannot grow. */
  readonly view: DataView;
  readonly dirty: Uint8Array;
  readonly codeInSlot: Calls["codeInSlot"];
  readonly deepCodeOf: Calls["deepCodeOf"];
  readonly overflow: Calls["overflow"];

  constructor(
    readonly instance: Instance,
    private readonly calls: Calls,
  ) {
    this.memory = instance.memory;
    ({ view: this.view, dirty: this.dirty } = instance.memory);
    ({ codeInSlot: this.codeInSlot, deepCodeOf: this.deepCodeOf, overflow: this.overflow } = calls);
  }

  global(index: number): Global {
    return this.instance.globals[index];
  }

  table(index: number): Table {
    return this.instance.tables[index];
  }

  slotTypes(index: number): readonly unknown[] {
    return this.table(index).slotTypes;
  }

  slotCodes(index: number): readonly unknown[] {
    return this.table(index).slotCodes;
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

  /** This and `deepCode` give nothing for a function that is still cold. */
  code(index: number, zeros = 0): Code | undefined {
    if (!this.calls.isHot(this.instance.callee(index))) return undefined;
    const callee = this.callable(index);
    return zeros === 0 ? this.calls.codeOf(callee) : this.calls.narrowedCodeOf(callee, zeros);
  }

  deepCode(index: number): DeepCode | undefined {
    return this.calls.isHot(this.instance.callee(index)) ? this.deepCodeOf(this.callable(index)) : undefined;
  }

  coldCode(index: number): Code {
    return this.calls.coldCodeOf(this.instance.callee(index));
  }

  coldDeepCode(index: number): DeepCode {
    return this.calls.coldDeepCodeOf(this.instance.callee(index));
  }
}
