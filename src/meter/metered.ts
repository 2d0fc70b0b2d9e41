import { readBody, type FunctionBody, type Instruction, type LocalRun, type Module } from "../decode/index.ts";
import type { Tariff } from "./schedule.ts";

/**
 * A function with its prices: plain Wasm up to its last `end`, with a `charge` at the head of each segment
 * that costs anything, and on each `br_if` the price of taking it.
 */
export interface MeteredBody {
  /** Declared locals only, without the parameters. */
  readonly locals: readonly LocalRun[];
  readonly instructions: readonly Instruction[];
}

/** A host that rewrites functions gives its own, which may add locals, globals and traps. */
export interface MeteredModule {
  readonly module: Module;
  readonly tariff: Tariff;
  /** What the added operator `trap` says, by its index. */
  readonly trapMessages: readonly string[];
  /** Works the body out anew each time, since the engines keep only what they make of it. */
  body(functionIndex: number): MeteredBody;
}

export function definedBody(module: Module, functionIndex: number): FunctionBody {
  const { body } = module.functions[functionIndex];
  if (!body) throw new TypeError(`function ${functionIndex} is imported, and has no body`);
  return body;
}

/** Leaves every charge out. */
export function unmetered(module: Module): MeteredModule {
  return {
    module,
    tariff: { sizePrices: {}, exhaustion: "takes-all" },
    trapMessages: [],
    body(functionIndex) {
      const body = definedBody(module, functionIndex);
      return { locals: body.locals, instructions: readBody(module, body) };
    },
  };
}
