import { gas, highHalf, lowHalf, Trap } from "../machine/index.ts";
import type { Callable, Instance, PausedFrame, Task, Tier, Word } from "../machine/index.ts";
import { execute } from "./execute.ts";
import { Thread, type Frame } from "./thread.ts";
import { toValues, toWords } from "./values.ts";

/** Decides for one instance what leaves the interpreter. Work is counted in steps. */
export interface Account {
  /** The work after which a frame first asks for `priceOfLoop`. */
  readonly patience: number;
  /** Hears that the embedder or a host has called into the instance. */
  startRun?(): void;
  /** Hears of work that a frame has done. */
  spend(functionIndex: number, work: number): void;
  /** `isUrgent` says that the interpreter's frames take too much of the heap to add to them. */
  isHot(callee: Callable, isUrgent?: boolean): boolean;
  /** The work that a frame must have done to be handed over. It is asked again when that much is done. */
  priceOfLoop(functionIndex: number, work: number): number;
}

/** The faster engine, to which hot functions and long loops are handed. It may return with its gas below zero. */
export interface UpperTier {
  accountOf(instance: Instance): Account;
  readonly call: Tier;
  resume(frame: PausedFrame): Task<Word[]>;
}

/** A call from one tier to the other takes about as long as this many steps. */
const CROSSING_WORK = 100;

/** A frame that makes a call is settled first if it has this much to tell, since it may be long before it returns. */
const WORK_WORTH_SETTLING = 32;
/** Nested contracts can hold gigabytes of locals. Translated code keeps large frames off V8's heap. */
const MOST_WAITING_SLOTS = 8 * 1024 * 1024;
const SPARE_SLOTS = 4096;

/** The slots of all the threads that wait for a task. */
let waitingSlots = 0;

/** The interpreter as the tier in which functions start. */
export function lowerTier(upper: UpperTier): Tier {
  return function* (entry, words, callsLeft = entry.instance.program.rules.limits.callDepth) {
    const thread = new Thread(toValues(entry.type.parameters, words), callsLeft);
    const run = new Run(thread, upper, entry.instance);
    try {
      run.enter(entry).work += CROSSING_WORK;
      for (let callee = run.advance(); thread.frame; callee = run.advance()) {
        const { frame } = thread;
        run.wait();
        if (callee?.host?.task) {
          thread.pushResults(callee, (yield callee.host.task(callee.instance, ...thread.popArguments(callee))) as Word);
        } else if (callee) {
          frame.work += CROSSING_WORK;
          run.receive(callee, yield* upper.call(callee, thread.popArguments(callee), thread.callsLeft));
        } else {
          run.receive(frame.callee, yield* upper.resume(run.handOver(frame)));
        }
      }
    } catch (error) {
      for (let { frame } = thread; frame; frame = frame.caller) {
        if (error instanceof Trap) error.passThrough(frame.routine.functionIndex);
        run.settle(frame);
      }
      throw error;
    } finally {
      run.stopWaiting();
    }
    return toWords(entry.type.results, thread.stack, 0);
  };
}

class Run {
  /** It belongs to `instance`. Most runs never leave theirs. */
  private account: Account;
  /** Its share of `waitingSlots`. */
  private slots = 0;

  constructor(
    private readonly thread: Thread,
    private readonly upper: UpperTier,
    private instance: Instance,
  ) {
    this.account = upper.accountOf(instance);
  }

  /** Runs until the thread ends, a frame is to be handed over, or a call needs a task. In that case it gives the callee. */
  advance(): Callable | undefined {
    const { thread } = this;
    this.stopWaiting();
    const isUrgent = waitingSlots > MOST_WAITING_SLOTS;
    for (let { frame } = thread; frame; { frame } = thread) {
      const callee = execute(thread, frame);
      if (callee) {
        const { host } = callee;
        if (frame.work - frame.settledWork >= WORK_WORTH_SETTLING) this.settle(frame);
        if (host?.call) thread.pushResults(callee, host.call(callee.instance, ...thread.popArguments(callee)));
        else if (host || this.accountOf(callee).isHot(callee, isUrgent)) return callee;
        else this.enter(callee);
      } else if (frame !== thread.frame) {
        this.settle(frame);
      } else {
        frame.patience = this.accountOf(frame.callee).priceOfLoop(frame.callee.index, frame.work);
        if (frame.work >= frame.patience) break;
      }
    }
    return undefined;
  }

  enter(callee: Callable): Frame {
    const frame = this.thread.enter(callee);
    frame.patience = this.accountOf(callee).patience;
    frame.work = this.thread.top - frame.base;
    return frame;
  }

  settle(frame: Frame): void {
    this.accountOf(frame.callee).spend(frame.callee.index, frame.work - frame.settledWork);
    frame.settledWork = frame.work;
  }

  /** Lets go of the slots that deeper frames have left behind, and counts the rest. */
  wait(): void {
    const { stack, top } = this.thread;
    if (stack.length > 2 * top + SPARE_SLOTS) stack.length = top;
    waitingSlots += this.slots = stack.length;
  }

  stopWaiting(): void {
    waitingSlots -= this.slots;
    this.slots = 0;
  }

  /** Takes the innermost frame off the thread. Its slots stay as they are until its results arrive. */
  handOver(frame: Frame): PausedFrame {
    const { thread } = this;
    const { callee, base, caller, pausedAt } = frame;
    this.settle(frame);
    thread.frame = caller;
    thread.top = base;
    return {
      callee,
      loopAt: pausedAt!.loopAt,
      callsLeft: thread.callsLeft,
      word: (slot) => thread.stack[base + slot] as Word,
      low: (slot) => lowHalf(thread.stack[base + slot] as bigint),
      high: (slot) => highHalf(thread.stack[base + slot] as bigint),
    };
  }

  /** Takes the results of the upper tier. A charge of nothing ends the run if that has left a debt. */
  receive({ type }: Callable, words: readonly Word[]): void {
    gas.charge(0);
    this.thread.pushWords(type.results, words);
  }

  private accountOf({ instance }: Callable): Account {
    if (instance !== this.instance) [this.instance, this.account] = [instance, this.upper.accountOf(instance)];
    return this.account;
  }
}
