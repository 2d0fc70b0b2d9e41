import { type ErrorCode } from "../../common/errors.ts";
import { describeFunction } from "../../decode/index.ts";
import { Exit, gas, giveResults, Halt, OutOfGas, takeResults } from "../../machine/index.ts";
import type { Callable, Engine, FirstWord, HostFunction, Instance, Task, Word } from "../../machine/index.ts";
import { invoke, type Ending } from "../invoke.ts";
import { compareInstances, compareStops, describeStop, HostCall, type Difference, type Stop } from "./compare.ts";
import { pausingImport, ReferenceRun, type Reply } from "./reference-run.ts";
import { copyToShadow, type Extent } from "./shadow-memory.ts";
import { addReachable, Twins } from "./twins.ts";

/** The two engines disagreed under the engine `both`. It is a fault of Tollway, and never a contract's result. */
export class EngineDifference extends Error {
  override readonly name = "EngineDifference";
  readonly code = "engine-difference" satisfies ErrorCode;
}

interface Sides {
  /** These work on the real memories, and their host calls are made. */
  readonly subject: Twins;
  /** These have memories of their own, and are told what each host call did. */
  readonly reference: Twins;
}

/**
 * Runs two engines in lockstep, so that each host function runs once. They are compared before each host call and at
 * the end.
 * @throws EngineDifference
 */
export function checkingEngine(subject: Engine, reference: Engine): Engine {
  const running: Lockstep[] = [];
  const sides: Sides = {
    subject: new Twins((imported) => watchedImport(imported, () => running[running.length - 1]), true),
    reference: new Twins((imported) => pausingImport(imported, sides.reference.toReal), false),
  };
  return function* (callee, words) {
    const start = (engine: Engine, { toTwin }: Twins): Task<Ending> =>
      invoke(engine, toTwin(callee) as Callable, words.map(toTwin), gas.remaining());
    const lockstep = new Lockstep(callee, words, sides, new ReferenceRun(start(reference, sides.reference)));
    running.push(lockstep);
    try {
      return conclude(lockstep.end(yield* start(subject, sides.subject)));
    } finally {
      running.pop();
    }
  };
}

class Lockstep {
  private readonly instances = new Set<Instance>();
  private hostCalls = 0;

  constructor(
    private readonly callee: Callable,
    words: readonly Word[],
    private readonly sides: Sides,
    private readonly reference: ReferenceRun,
  ) {
    this.mirror([callee, ...words], "whole");
  }

  /** Gives the words to call the host with. */
  beforeHost(imported: Callable, words: readonly Word[]): readonly Word[] {
    const call = new HostCall(imported, words.map(this.sides.subject.toReal), gas.remaining());
    this.meet(call, "written");
    this.hostCalls++;
    return call.words;
  }

  /** Gives the word for the import to return. */
  hostReturned({ type }: Callable, first: FirstWord): Word {
    const words = takeResults(type.results, first);
    this.afterHost(words, { words: words.map(this.sides.reference.toTwin) });
    return giveResults(type.results, words.map(this.sides.subject.toTwin));
  }

  hostThrew(error: unknown): never {
    if (error instanceof Halt) this.afterHost([], { halt: error });
    throw error;
  }

  end(ending: Ending): Ending {
    const real = withRealResults(ending, this.sides.subject);
    this.meet(real, "whole");
    return real;
  }

  private afterHost(words: readonly Word[], reply: Reply): void {
    this.mirror(words, "written");
    this.reference.answer(reply);
  }

  /** Gives both sides the state of the real instances. */
  private mirror(words: readonly Word[], extent: Extent): void {
    const { subject, reference } = this.sides;
    const known = this.instances.size;
    addReachable(this.instances, words);
    for (const real of this.instances) {
      subject.pull(real);
      reference.pull(real);
      copyToShadow(real.memory, reference.memory(real.memory), this.instances.size > known ? "whole" : extent);
    }
  }

  private meet(stop: Stop, extent: Extent): void {
    const { program } = this.callee.instance;
    for (const real of this.instances) this.sides.subject.push(real);
    const other = withRealResults(this.reference.advance(), this.sides.reference);
    const difference = compareStops(stop, other, program) ?? this.compareStates(stop, extent);
    if (!difference) return;
    const [what, subject, reference] = difference;
    const place = `${describeFunction(program.module, this.callee.index)}, after ${this.hostCalls} host calls`;
    throw new EngineDifference(
      `the engines differ in ${what}: the translator has ${subject}, and the interpreter ${reference} ` +
        `(in a run of ${place}, at ${describeStop(stop, program)})`,
    );
  }

  private compareStates(stop: Stop, extent: Extent): Difference | undefined {
    const { rules, metered } = this.callee.instance.program;
    // Under such rules translated code may run on a little after its gas has gone.
    if (stop.kind === "out-of-gas" && rules.isolated && metered.tariff.exhaustion === "takes-all") return undefined;
    const { reference } = this.sides;
    for (const real of this.instances) {
      const difference = compareInstances(real, reference.instance(real), extent, reference.toReal);
      if (difference) return difference;
    }
    return undefined;
  }
}

/** It is plain or nesting as the real one is, so that the translator makes the code that it makes without checking. */
function watchedImport(imported: Callable, lockstep: () => Lockstep): HostFunction {
  const { type, instance } = imported;
  const host = imported.host as HostFunction;
  if (host.call) {
    const call = (_caller: Instance, ...words: Word[]): Word => {
      const parameters = lockstep().beforeHost(imported, words);
      try {
        return lockstep().hostReturned(imported, host.call(instance, ...parameters));
      } catch (error) {
        return lockstep().hostThrew(error);
      }
    };
    return { type, call };
  }
  const { task } = host;
  return {
    type,
    *task(_caller, ...words) {
      const parameters = lockstep().beforeHost(imported, words);
      try {
        return lockstep().hostReturned(imported, yield* task(instance, ...parameters));
      } catch (error) {
        return lockstep().hostThrew(error);
      }
    },
  };
}

function withRealResults<Given extends Stop>(stop: Given, { toReal }: Twins): Given {
  return stop.kind === "returned" ? { ...stop, results: stop.results.map(toReal) } : stop;
}

/** Ends as an engine does. */
function conclude(ending: Ending): Word[] {
  gas.setRemaining(ending.gasLeft);
  if (ending.kind === "returned") return [...ending.results];
  if (ending.kind === "trapped") throw ending.trap;
  throw ending.kind === "exited" ? new Exit(ending.value) : new OutOfGas(ending.gasLeft);
}
