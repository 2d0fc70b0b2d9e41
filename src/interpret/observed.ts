import type { Instruction } from "../decode/index.ts";
import { gas, Trap, type Callable, type Engine, type Program, type Task, type Word } from "../machine/index.ts";
import { execute } from "./execute.ts";
import { prepare } from "./prepare.ts";
import { KINDS, Step, type Routine } from "./step.ts";
import { Frame, Thread } from "./thread.ts";
import { toValues, toWords } from "./values.ts";

export type Probe = () => void;

/** Hears of a run as it goes. */
export interface Observer {
  /** A function starts, which may be an import. */
  enter(callee: Callable): void;
  /** The function that was entered last has returned, or the run has ended inside it, perhaps by a trap. */
  leave(trap?: Trap): void;
  /** Gives the counters of a function's charges, in the order of its metered body. Each goes up when it is paid. */
  countersOf?(program: Program, functionIndex: number): number[];
  /** Gives probes for a function's body, each by the index of the instruction that it runs before. */
  probesOf?(program: Program, instructions: readonly Instruction[], functionIndex: number): ReadonlyMap<number, Probe>;
}

/** The interpreter with probes. They are in routines of its own, so the plain one pays nothing for them. */
export function observedEngine(observer: Observer): Engine {
  const probed = new WeakMap<Program, Routine[]>();

  function routineOf({ instance: { program }, index }: Callable): Routine {
    let routines = probed.get(program);
    if (!routines) probed.set(program, (routines = []));
    return (routines[index] ??= probedRoutine(program, index, observer));
  }

  function* run(thread: Thread, entry: Callable): Task<void> {
    for (let callee: Callable | undefined = entry; ; callee = execute(thread, thread.frame)) {
      if (!callee) observer.leave();
      else if (callee.host) yield* callHost(thread, callee, observer);
      else {
        const { base, depth, caller } = thread.enter(callee);
        thread.frame = new Frame(routineOf(callee), callee, base, depth, caller);
        observer.enter(callee);
      }
      if (!thread.frame) return;
    }
  }

  return function* (entry: Callable, words: readonly Word[]): Task<Word[]> {
    const thread = new Thread(toValues(entry.type.parameters, words), entry.instance.program.rules.limits.callDepth);
    try {
      yield* run(thread, entry);
    } catch (error) {
      for (let { frame } = thread; frame; frame = frame.caller) {
        if (error instanceof Trap) error.passThrough(frame.routine.functionIndex);
        observer.leave(error instanceof Trap ? error : undefined);
      }
      throw error;
    }
    return toWords(entry.type.results, thread.stack, 0);
  };
}

function* callHost(thread: Thread, callee: Callable, observer: Observer): Task<void> {
  const { host, instance } = callee;
  const words = thread.popArguments(callee);
  observer.enter(callee);
  try {
    const first = host?.task ? yield host.task(instance, ...words) : host?.call(instance, ...words);
    thread.pushResults(callee, first as Word);
  } finally {
    observer.leave();
  }
}

function probedRoutine(program: Program, index: number, observer: Observer): Routine {
  const routine = prepare(program, index, (instructions) => {
    const probes = [...(observer.probesOf?.(program, instructions, index) ?? [])];
    return new Map(probes.map(([at, effect]) => [at, new Step(KINDS.effect, 0, 0, { pops: 0, pushes: 0, effect })]));
  });
  const counters = observer.countersOf?.(program, index);
  return counters ? withCounters(routine, counters) : routine;
}

/** A probe takes the place of its charge, so no branch needs a new target. */
function withCounters(routine: Routine, counters: number[]): Routine {
  const probe = (_instance: unknown, amount: number, segment: number): void => {
    gas.charge(amount);
    counters[segment]++;
  };
  const detail = { pops: 0, pushes: 0, effect: probe };
  let segment = 0;
  const steps = routine.steps.map((step) =>
    step.kind === KINDS.charge ? new Step(KINDS.effect, step.index, segment++, detail) : step,
  );
  return { ...routine, steps };
}
