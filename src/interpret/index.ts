import { Trap, type Callable, type Engine, type Task, type Word } from "../machine/index.ts";
import { execute } from "./execute.ts";
import { Thread } from "./thread.ts";
import { toValues, toWords } from "./values.ts";

export { observedEngine, type Observer, type Probe } from "./observed.ts";
export { lowerTier, type Account, type UpperTier } from "./lower-tier.ts";

/** The reference engine: a plain reading of the specification, with its frames on the heap. */
export const interpret: Engine = function* (entry: Callable, words: readonly Word[]): Task<Word[]> {
  const thread = new Thread(toValues(entry.type.parameters, words), entry.instance.program.rules.limits.callDepth);
  try {
    for (let callee = advance(thread, entry); callee?.host?.task; callee = advance(thread, undefined)) {
      thread.pushResults(callee, (yield callee.host.task(callee.instance, ...thread.popArguments(callee))) as Word);
    }
  } catch (error) {
    if (error instanceof Trap) {
      for (let { frame } = thread; frame; frame = frame.caller) error.passThrough(frame.routine.functionIndex);
    }
    throw error;
  }
  return toWords(entry.type.results, thread.stack, 0);
};

/** Makes the call, if there is one, and runs on until the thread ends or calls a nesting host function, which it gives. */
function advance(thread: Thread, first: Callable | undefined): Callable | undefined {
  for (let callee = first; ; callee = execute(thread, thread.frame)) {
    if (callee) {
      const { host } = callee;
      if (!host) thread.enter(callee);
      else if (host.task) return callee;
      else thread.pushResults(callee, host.call(callee.instance, ...thread.popArguments(callee)));
    }
    if (!thread.frame) return undefined;
  }
}
