import type { ValueType } from "../decode/index.ts";
import { takeResults, Trap, type Callable, type FirstWord, type Program, type Word } from "../machine/index.ts";
import { prepare, routinesOf } from "./prepare.ts";
import type { Label, Routine } from "./step.ts";
import { toValues, toWords, ZERO, type Value } from "./values.ts";

export class Frame {
  /** The step at which it goes on when its callee has returned. */
  next = 0;
  /** The work that it has done, in plain steps, and how much of that its account has heard of. */
  work = 0;
  settledWork = 0;
  /** It pauses at the head of a loop once it has done this much work, and `pausedAt` is then that loop. */
  patience = Infinity;
  pausedAt: Label | undefined = undefined;

  constructor(
    readonly routine: Routine,
    readonly callee: Callable,
    /** Where its locals start in the stack. Its operands follow them. */
    readonly base: number,
    /** The call depth with this frame counted. */
    readonly depth: number,
    readonly caller: Frame | undefined,
  ) {}
}

/** The call stack of one invocation. */
export class Thread {
  frame: Frame | undefined = undefined;
  /** The first free slot of the stack. */
  top: number;
  /** The program whose function was entered last, and its routines. */
  private program: Program | undefined = undefined;
  private routines: (Routine | undefined)[] = [];

  constructor(
    readonly stack: Value[],
    private readonly depthLimit: number,
  ) {
    this.top = stack.length;
  }

  /** What the frames have left of the limit on call depth. */
  get callsLeft(): number {
    return this.depthLimit - (this.frame?.depth ?? 0);
  }

  /** Starts a module's function, whose arguments are on top of the stack. */
  enter(callee: Callable): Frame {
    const routine = this.routineOf(callee);
    const depth = (this.frame?.depth ?? 0) + routine.depth;
    if (depth > this.depthLimit) throw new Trap("call-depth");
    this.frame = new Frame(routine, callee, this.top - routine.parameterCount, depth, this.frame);
    for (let run = 0; run < routine.locals.length; run++) {
      const { count, type } = routine.locals[run];
      const zero = ZERO[type];
      for (let left = count; left > 0; left--) this.stack[this.top++] = zero;
    }
    return this.frame;
  }

  popArguments({ type }: Callable): Word[] {
    this.top -= type.parameters.length;
    return toWords(type.parameters, this.stack, this.top);
  }

  /** Pushes the results of a host function that has just returned `first`. */
  pushResults({ type }: Callable, first: FirstWord): void {
    this.pushWords(type.results, takeResults(type.results, first));
  }

  pushWords(types: readonly ValueType[], words: readonly Word[]): void {
    for (const value of toValues(types, words)) this.stack[this.top++] = value;
  }

  private routineOf({ instance: { program }, index }: Callable): Routine {
    if (program !== this.program) [this.program, this.routines] = [program, routinesOf(program)];
    return (this.routines[index] ??= prepare(program, index));
  }
}
