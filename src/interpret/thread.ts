import { takeResults, Trap, type Callable, type FirstWord, type Instance, type Word } from "../machine/index.ts";
import { prepare, routinesOf } from "./prepare.ts";
import type { Routine } from "./step.ts";
import { toValues, toWords, ZERO, type Value } from "./values.ts";

export class Frame {
  /** The step at which it goes on when its callee has returned. */
  next = 0;

  constructor(
    readonly routine: Routine,
    readonly instance: Instance,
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

  constructor(
    readonly stack: Value[],
    private readonly depthLimit: number,
  ) {
    this.top = stack.length;
  }

  /** Starts a module's function, whose arguments are on top of the stack. */
  enter({ instance, index }: Callable): void {
    const routine = (routinesOf(instance.program)[index] ??= prepare(instance.program, index));
    const depth = (this.frame?.depth ?? 0) + routine.depth;
    if (depth > this.depthLimit) throw new Trap("call-depth");
    this.frame = new Frame(routine, instance, this.top - routine.parameterCount, depth, this.frame);
    for (const { count, type } of routine.locals) {
      const zero = ZERO[type];
      for (let left = count; left > 0; left--) this.stack[this.top++] = zero;
    }
  }

  popArguments({ type }: Callable): Word[] {
    this.top -= type.parameters.length;
    return toWords(type.parameters, this.stack, this.top);
  }

  /** Pushes the results of a host function that has just returned `first`. */
  pushResults({ type }: Callable, first: FirstWord): void {
    for (const value of toValues(type.results, takeResults(type.results, first))) this.stack[this.top++] = value;
  }
}
