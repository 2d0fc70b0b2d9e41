import { gas, giveResults, indirectCallee, registers, runTask, takeResults, Trap } from "../machine/index.ts";
import type {
  Callable,
  Code,
  DeepCode,
  FirstWord,
  HostFunction,
  PausedFrame,
  Task,
  Tier,
  Word,
} from "../machine/index.ts";
import { callsLeft, depthWord, measureStackBudget, stackBytesLeft, TOO_MANY_CALLS, withoutStack } from "./depth.ts";
import { Factories } from "./factories.ts";
import { DEEP, DIRECT, type Form } from "./form.ts";
import { DEFAULT_OPTIONS, type TranslatorOptions } from "./options.ts";
import { translationOf } from "./precompiled.ts";
import { Link, type Calls } from "./link.ts";

/** A generous guess at the stack between a contract's call of a host function, and the contract that the host runs. */
const HOST_STACK_BYTES = 8 * 1024;
/** The same between a call of a cold function, and a hot one that it calls. */
const LOWER_TIER_STACK_BYTES = 2 * 1024;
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

/** The engine in which functions start, where they are translated only once they are hot. */
export interface LowerTier {
  /** Once this has said yes, `isHot` is set on the instance's own `Callable`. */
  isHot(callee: Callable): boolean;
  readonly call: Tier;
}

export interface Translator {
  /** Runs a function. Under tiers, it is for those that are hot. */
  readonly call: Tier;
  /** Runs the rest of a frame of the lower tier. */
  resume(frame: PausedFrame): Task<Word[]>;
}

/**
 * Makes the engine that runs translated code. Calls are JavaScript calls while the stack has room, and from there on
 * generators that are driven from the heap. An instance should stay with the translator that first ran it, whose code
 * it keeps.
 */
export function createTranslator(given: Partial<TranslatorOptions> = {}, lower?: LowerTier): Translator {
  const options = { ...DEFAULT_OPTIONS, ...given };
  const factories = new Factories(options, lower !== undefined);
  const build: Build = (callee, form) => factories.of(callee, form)(new Link(callee.instance, calls));
  const calls = callsBetween(build, lower);
  const stackRoom = (): number => Math.min((stackBytes ??= measureStackBudget()), options.stackBudget);
  return {
    *call(given, words, callsLeft = given.instance.program.rules.limits.callDepth) {
      const callee = given.instance.function(given.index);
      const room = stackRoom();
      const depth = depthWord(callsLeft, room);
      const first =
        room > 0
          ? calls.codeOf(callee)(depth, ...words)
          : yield calls.deepCodeOf(callee)(withoutStack(depth), ...words);
      return takeResults(callee.type.results, first as FirstWord);
    },
    *resume(frame) {
      const { callee, loopAt, callsLeft } = frame;
      const room = stackRoom();
      const depth = depthWord(callsLeft, room);
      const code = build(callee, { isDeep: room <= 0, zeros: 0, loopAt }) as (depth: number, frame: unknown) => unknown;
      const first = room > 0 ? code(depth, frame) : yield code(withoutStack(depth), frame) as Task<FirstWord>;
      return takeResults(callee.type.results, first as FirstWord);
    },
  };
}

type Build = (callee: Callable, form: Form) => unknown;

function callsBetween(build: Build, lower: LowerTier | undefined): Calls {
  function* runCold(callee: Callable, depth: number, words: Word[]): Task<FirstWord> {
    // The caller may be in debt, and the lower tier takes it that there is none.
    gas.charge(0);
    return giveResults(callee.type.results, yield* lower!.call(callee, words, callsLeft(depth)));
  }

  const calls: Calls = {
    isHot: (callee) => !lower || callee.host !== undefined || lower.isHot(callee),
    codeOf(callee) {
      if (callee.code) return callee.code;
      if (!calls.isHot(callee)) return calls.coldCodeOf(callee);
      return (callee.code = callee.host ? hostCode(callee.host, callee) : (build(callee, DIRECT) as Code));
    },
    deepCodeOf(callee) {
      if (callee.deepCode) return callee.deepCode;
      if (!calls.isHot(callee)) return calls.coldDeepCodeOf(callee);
      return (callee.deepCode = callee.host ? deepHostCode(callee.host, callee) : (build(callee, DEEP) as DeepCode));
    },
    coldCodeOf:
      (callee) =>
      (depth, ...words) =>
        runWithStack(stackBytesLeft(depth) - LOWER_TIER_STACK_BYTES, runCold(callee, depth, words)),
    coldDeepCodeOf:
      (callee) =>
      (depth, ...words) =>
        runCold(callee, depth, words),
    codeInSlot(table, slot, type) {
      const callee = indirectCallee(table, slot, type);
      const code = calls.codeOf(callee);
      if (code === callee.code) table.remember(slot, type, code);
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
  return calls;
}
