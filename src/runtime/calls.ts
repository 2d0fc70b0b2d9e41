import { checkNames, limitOf, type Whole } from "../common/options.ts";
import { quote, suggest } from "../common/text.ts";
import type { FunctionType } from "../decode/index.ts";
import { describeTrap, invoke } from "../engines/index.ts";
import { gas, LinkError, runTask, Trap } from "../machine/index.ts";
import type { Callable, Engine, Instance, Program, Word } from "../machine/index.ts";
import { DEFAULT_GAS_LIMIT } from "../meter/index.ts";
import { running } from "./running.ts";
import type { Store } from "./store.ts";
import { argumentsToWords, wordsToValues } from "./values.ts";

/** These are the options of one call of a plain module. */
export interface RunOptions<Context = unknown> {
  /** The default is 1,000,000,000. A call that an import makes also spends the gas of the call that it is inside. */
  readonly gasLimit?: Whole;
  /** Imports get it as `caller.context`. */
  readonly context?: Context;
  /** Undoes the changes to storage even if the call succeeds. */
  readonly dryRun?: boolean;
}

/** Says how a call of a plain module ended, and what it used. */
export interface RunResult {
  /** `refused` means that nothing ran: there is no such export, or an import cannot be linked. */
  readonly outcome: "success" | "trapped" | "out-of-gas" | "refused";
  /** The list is empty unless the call succeeded. */
  readonly results: unknown[];
  readonly gas: number;
  /** For anything but success, this gives the cause in words. */
  readonly message?: string;
}

/** A function to run, by its index, and the words of its arguments. */
export interface Invocation {
  readonly index: number;
  readonly words: readonly Word[];
}

/** Calls that imports make take JavaScript stack, so their depth is bounded well below where that could run out. */
const MAX_NESTED_CALLS = 32;
const OPTION_NAMES = ["gasLimit", "context", "dryRun"];

export class Calls {
  constructor(
    readonly engine: Engine,
    private readonly store: Store,
  ) {}

  /** Runs the entries in turn on one instance and one limit, as one transaction. It gives the results of the last. */
  run(obtain: () => Instance, entries: readonly Invocation[], options: RunOptions): RunResult {
    checkNames(options, OPTION_NAMES, (name) => `a call's options has no ${name}`);
    const wanted = limitOf(options.gasLimit ?? DEFAULT_GAS_LIMIT, "gasLimit");
    if (running.length >= MAX_NESTED_CALLS) return refusal(`calls are nested past the limit of ${MAX_NESTED_CALLS}`);
    const isNested = running.length > 0;
    const gasLimit = isNested ? Math.min(wanted, gas.remaining()) : wanted;
    running.push({ context: options.context, store: this.store.forImports });
    try {
      const result = this.store.transact(
        () => this.runEntries(obtain, entries, gasLimit),
        ({ outcome }) => outcome === "success" && !options.dryRun,
      );
      if (isNested) gas.charge(result.gas);
      return result;
    } finally {
      running.pop();
    }
  }

  private runEntries(obtain: () => Instance, entries: readonly Invocation[], gasLimit: number): RunResult {
    let instance: Instance;
    try {
      instance = obtain();
    } catch (error) {
      if (error instanceof LinkError) return refusal(error.message);
      if (error instanceof Trap) return { outcome: "trapped", results: [], gas: 0, message: error.message };
      throw error;
    }
    let result: RunResult = { outcome: "success", results: [], gas: 0 };
    for (const { index, words } of entries) {
      if (result.outcome === "success")
        result = this.runFunction(instance.function(index), words, gasLimit, result.gas);
    }
    return result;
  }

  private runFunction(callee: Callable, words: readonly Word[], gasLimit: number, spent: number): RunResult {
    const ending = runTask(invoke(this.engine, callee, words, gasLimit - spent));
    const used = gasLimit - ending.gasLeft;
    if (ending.kind === "returned") {
      return { outcome: "success", results: wordsToValues(callee.type.results, ending.results), gas: used };
    }
    if (ending.kind === "trapped") {
      return {
        outcome: "trapped",
        results: [],
        gas: used,
        message: describeTrap(ending.trap, callee.instance.program),
      };
    }
    return { outcome: "out-of-gas", results: [], gas: used, message: `the gas limit of ${gasLimit} is used up` };
  }
}

/** An export with its arguments, or the refusal of a name that is no exported function. */
export function entryOf({ module }: Program, name: string, values: readonly unknown[]): Invocation | RunResult {
  const found = module.exports.get(name);
  if (found?.kind === "function") {
    return { index: found.index, words: argumentsToWords(module.functions[found.index].type, values, quote(name)) };
  }
  if (found) return refusal(`the export ${quote(name)} is a ${found.kind}, not a function`);
  const known = [...module.exports.values()].filter(({ kind }) => kind === "function").map((each) => each.name);
  return refusal(`the module exports no function ${quote(String(name))}.${suggest(String(name), known)}`);
}

export function exportedType({ module }: Program, name: string): FunctionType | undefined {
  const found = module.exports.get(name);
  return found?.kind === "function" ? module.functions[found.index].type : undefined;
}

/** The start function, if there is one. */
export function startOf({ module }: Program): Invocation[] {
  return module.start === undefined ? [] : [{ index: module.start, words: [] }];
}

export function refusal(message: string): RunResult {
  return { outcome: "refused", results: [], gas: 0, message };
}
