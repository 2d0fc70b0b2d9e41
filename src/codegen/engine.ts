import { indirectCallee, registers, runTask, takeResults, Trap } from "../machine/index.ts";
import type { Callable, Code, DeepCode, Engine, FirstWord, HostFunction, Task } from "../machine/index.ts";
import { depthWord, measureStackBudget, stackBytesLeft, TOO_MANY_CALLS, withoutStack } from "./depth.ts";
import { Factories } from "./factories.ts";
import { DEEP, DIRECT, type Form } from "./form.ts";
import { DEFAULT_OPTIONS, type TranslatorOptions } from "./options.ts";
import { translationOf } from "./precompiled.ts";
import { Link, type Calls } from "./link.ts";

/** A generous guess at the stack between a contract's call of a host function, and the contract that the host runs. */
const HOST_STACK_BYTES = 8 * 1024;
/** Of one function. Each costs a translation, and V8 must warm up on each. */
const MOST_NARROWED_FORMS = 4;

/** The JavaScript stack that a run may take if it starts now. It is measured on first use. */
let stackBytes: number | undefined;

/** Runs a task from inside translated code, with this much stack left for the contracts that it runs. */
function runWithStack<Result>(bytes: number, task: Task<Result>): Result {
  const outer = stackBytes;
  stackBytes = Math.max(0, bytes);
  try {
    return runTask(task);
  } finally {
    stackBytes = outer;
  }
}

function hostCode(host: HostFunction, { instance }: Callable): Code {
  if (host.call) return (_depth, ...words) => host.call(instance, ...words);
  return (depth, ...words) => runWithStack(stackBytesLeft(depth) - HOST_STACK_BYTES, host.task(instance, ...words));
}

function deepHostCode(host: HostFunction, { instance }: Callable): DeepCode {
  if (host.task) return (_depth, ...words) => host.task(instance, ...words);
  // eslint-disable-next-line require-yield -- a task with nothing nested in it
  return function* (_depth, ...words) {
    return host.call(instance, ...words);
  };
}

/**
 * Makes the engine that runs translated code. Calls are JavaScript calls while the stack has room, and from there on
 * generators that are driven from the heap. An instance must stay with the translator that first ran it.
 */
export function createTranslator(given: Partial<TranslatorOptions> = {}): Engine {
  const options = { ...DEFAULT_OPTIONS, ...given };
  const factories = new Factories(options);
  const build = (callee: Callable, form: Form): unknown => factories.of(callee, form)(new Link(callee.instance, calls));

  const calls: Calls = {
    codeOf: (callee) => callee.code ?? bindCode(callee),
    deepCodeOf: (callee) =>
      (callee.deepCode ??= callee.host ? deepHostCode(callee.host, callee) : (build(callee, DEEP) as DeepCode)),
    codeInSlot(table, slot, type) {
      const code = calls.codeOf(indirectCallee(table, slot, type));
      table.remember(slot, type, code);
      return code;
    },
    narrowedCodeOf(callee, zeros) {
      const known = (callee.narrowedCodes ??= new Map());
      if (!known.has(zeros) && known.size < MOST_NARROWED_FORMS && !translationOf(callee.instance.program)) {
        known.set(zeros, build(callee, { isDeep: false, zeros }) as Code);
      }
      return known.get(zeros) ?? calls.codeOf(callee);
    },
    importOf(callee, importer) {
      // A host function that another instance has passed on still serves that instance.
      const direct = callee.instance === importer ? callee.host?.call : undefined;
      return direct ?? ((_caller, ...words) => calls.codeOf(callee)(registers.depth, ...words));
    },
    overflow(callee, depth, step, words) {
      if (depth & TOO_MANY_CALLS) throw new Trap("call-depth");
      return runWithStack(0, calls.deepCodeOf(callee)(withoutStack(depth - step), ...words));
    },
  };

  function bindCode(callee: Callable): Code {
    return (callee.code = callee.host ? hostCode(callee.host, callee) : (build(callee, DIRECT) as Code));
  }

  return function* runTranslated(callee, words) {
    const room = Math.min((stackBytes ??= measureStackBudget()), options.stackBudget);
    const depth = depthWord(callee.instance.program.rules.limits.callDepth, room);
    const first =
      room > 0 ? calls.codeOf(callee)(depth, ...words) : yield calls.deepCodeOf(callee)(withoutStack(depth), ...words);
    return takeResults(callee.type.results, first as FirstWord);
  };
}
