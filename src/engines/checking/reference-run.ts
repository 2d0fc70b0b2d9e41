import { gas, giveResults, registers, Trap } from "../../machine/index.ts";
import type { Callable, Halt, HostFunction, Task, Word } from "../../machine/index.ts";
import type { Ending } from "../invoke.ts";
import { HostCall, type Stop } from "./compare.ts";

/** What a host function did when the other engine called it. */
export type Reply = { readonly words: readonly Word[] } | { readonly halt: Halt };

/** An import that pauses its run, and then does as it is told. */
export function pausingImport(imported: Callable, toReal: (word: Word) => Word): HostFunction {
  const { type } = imported;
  return {
    type,
    *task(_caller, ...words) {
      const call = new HostCall(imported, words.map(toReal), gas.remaining());
      const reply = (yield call as unknown as Task<unknown>) as Reply;
      if ("halt" in reply) throw reply.halt;
      return giveResults(type.results, reply.words);
    },
  };
}

/** A run that goes on only when asked, from one host call to the next, on gas of its own. */
export class ReferenceRun {
  private readonly stops: Generator<HostCall, Ending, Reply | undefined>;
  private reply: Reply | undefined;
  private gasLeft = 0;

  constructor(task: Task<Ending>) {
    this.stops = hostCallsOf(task);
  }

  /** Keeps a reply, and the gas that is left after it, for the next `advance`. */
  answer(reply: Reply): void {
    this.reply = "halt" in reply ? { halt: copyOf(reply.halt) } : reply;
    this.gasLeft = gas.remaining();
  }

  advance(): Stop {
    const [othersGas, othersDepth] = [gas.remaining(), registers.depth];
    gas.setRemaining(this.gasLeft);
    try {
      return this.stops.next(this.reply).value;
    } finally {
      gas.setRemaining(othersGas);
      registers.depth = othersDepth;
    }
  }
}

/** Runs a task and those that it yields, and lets only host calls out. */
function* hostCallsOf<Result>(task: Task<Result>): Generator<HostCall, Result, Reply | undefined> {
  let step = task.next();
  while (!step.done) {
    const asked: Task<unknown> | HostCall = step.value;
    let answer: unknown;
    try {
      answer = asked instanceof HostCall ? yield asked : yield* hostCallsOf(asked);
    } catch (error) {
      step = task.throw(error);
      continue;
    }
    step = task.next(answer);
  }
  return step.value;
}

/** A trap gathers the functions that it passes through, so each engine needs its own. */
function copyOf(halt: Halt): Halt {
  if (!(halt instanceof Trap)) return halt;
  const copy = new Trap(halt.kind, halt.message);
  copy.stack.push(...halt.stack);
  return copy;
}
