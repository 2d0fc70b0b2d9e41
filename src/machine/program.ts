import type { Dialect, Module } from "../decode/index.ts";
import { definedBody, foldedBody, type MeteredBody, type MeteredModule } from "../meter/index.ts";

/** Everything besides the module that decides how it runs. */
export interface Rules extends Dialect {
  /** Part of the cache key, so rules that differ in anything must differ in this. */
  readonly key: string;
  /**
   * True when each instance is linked to no other, only its own code grows its memory, and nothing reads it after it has
   * run out of gas. Translated code is then faster.
   */
  readonly isolated: boolean;
  /** @throws ModuleError for a module that is valid Wasm but breaks a rule of the chain. */
  meter(module: Module): MeteredModule;
}

/** A validated module under a set of rules. Running it changes nothing in it but `codeBytes`. */
export class Program {
  readonly metered: MeteredModule;
  readonly module: Module;
  /** An estimate of the heap that the engines keep for it. They add to this, and the cache reads it. */
  codeBytes = 0;

  constructor(
    /** As it was written, for tools that show it. `module` is as it runs, with whatever its host has added. */
    readonly original: Module,
    readonly rules: Rules,
    readonly hash: string,
  ) {
    this.metered = rules.meter(original);
    this.module = this.metered.module;
  }

  /** A function as both engines take it. It is worked out anew each time. */
  body(functionIndex: number): MeteredBody {
    return foldedBody(this.metered, functionIndex);
  }

  /** How much one frame of a function counts towards the limit `callDepth`. */
  frameDepth(functionIndex: number): number {
    const { localCount, maxStackHeight } = definedBody(this.module, functionIndex);
    const slots = this.module.functions[functionIndex].type.parameters.length + localCount + maxStackHeight;
    return Math.max(1, Math.ceil(slots / this.rules.limits.slotsPerFrame));
  }
}
