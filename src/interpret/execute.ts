import { gas, indirectCallee, Trap, type Callable, type Instance, type Memory } from "../machine/index.ts";
import type { Effect, Load, Store } from "./effects.ts";
import type { Kinds, Step } from "./step.ts";
import type { Frame, Thread } from "./thread.ts";
import { readGlobal, writeGlobal, type Value } from "./values.ts";

type Operation = (a: Value, b?: Value) => Value;

/**
 * Runs the thread's innermost frame until it returns or pauses, or gives the function that it calls.
 * The cases are literals, since only those make a jump table; `satisfies` holds each to its name.
 */
export function execute(thread: Thread, frame: Frame): Callable | undefined {
  const { stack } = thread;
  const { routine, base } = frame;
  const { instance } = frame.callee;
  const { steps, workBefore } = routine;
  let { top } = thread;
  let { next } = frame;
  // Work is counted at each jump, from where the last one landed.
  let landed = next;
  for (;;) {
    const step = steps[next++];
    let label;
    switch (step.kind) {
      case 0 satisfies Kinds["charge"]:
        gas.charge(step.index);
        continue;
      case 1 satisfies Kinds["constant"]:
        stack[top++] = step.detail;
        continue;
      case 2 satisfies Kinds["local.get"]:
        stack[top++] = stack[base + step.index];
        continue;
      case 3 satisfies Kinds["local.set"]:
        stack[base + step.index] = stack[--top];
        continue;
      case 4 satisfies Kinds["local.tee"]:
        stack[base + step.index] = stack[top - 1];
        continue;
      case 5 satisfies Kinds["unary"]:
        stack[top - 1] = (step.detail as Operation)(stack[top - 1]);
        continue;
      case 6 satisfies Kinds["binary"]:
        top--;
        stack[top - 1] = (step.detail as Operation)(stack[top - 1], stack[top]);
        continue;
      case 7 satisfies Kinds["load"]:
        stack[top - 1] = load(instance.memory, step, stack[top - 1] as number);
        continue;
      case 8 satisfies Kinds["store"]:
        top -= 2;
        store(instance.memory, step, stack[top] as number, stack[top + 1]);
        continue;
      case 9 satisfies Kinds["if"]:
        if (stack[--top] !== 0) continue;
        frame.work += workBefore[next] - workBefore[landed];
        landed = next = step.label.target;
        continue;
      case 10 satisfies Kinds["br"]:
        label = step.label;
        break;
      case 11 satisfies Kinds["br_if"]:
        if (stack[--top] === 0) continue;
        gas.charge(step.second);
        label = step.label;
        break;
      case 12 satisfies Kinds["br_table"]: {
        const choice = (stack[--top] as number) >>> 0;
        label = choice < step.labels.length ? step.labels[choice] : step.label;
        break;
      }
      case 13 satisfies Kinds["return"]:
        frame.work += workBefore[next] - workBefore[landed];
        thread.top = carry(stack, top, base, routine.resultCount);
        thread.frame = frame.caller;
        return undefined;
      case 14 satisfies Kinds["call"]:
        frame.work += workBefore[next] - workBefore[landed];
        frame.next = next;
        thread.top = top;
        return instance.callee(step.index);
      case 15 satisfies Kinds["call_indirect"]: {
        frame.work += workBefore[next] - workBefore[landed];
        frame.next = next;
        thread.top = --top;
        const type = instance.program.module.types[step.index];
        return indirectCallee(instance.tables[step.second], stack[top] as number, type);
      }
      case 16 satisfies Kinds["drop"]:
        top--;
        continue;
      case 17 satisfies Kinds["select"]:
        top -= 2;
        if (stack[top + 1] === 0) stack[top - 1] = stack[top];
        continue;
      case 18 satisfies Kinds["global.get"]:
        stack[top++] = readGlobal(instance.globals[step.index]);
        continue;
      case 19 satisfies Kinds["global.set"]:
        writeGlobal(instance.globals[step.index], stack[--top]);
        continue;
      case 20 satisfies Kinds["effect"]:
        top = applyEffect(instance, step, stack, top);
        continue;
      case 21 satisfies Kinds["unreachable"]:
        throw new Trap("unreachable");
      case 22 satisfies Kinds["trap"]:
        throw new Trap("host", instance.program.metered.trapMessages[step.index]);
    }
    top = carry(stack, top, base + label.height, label.arity);
    frame.work += workBefore[next] - workBefore[landed];
    landed = next = label.target;
    // An inner loop waits longer, since a frame is best handed over in its outermost one.
    if (label.loopDepth > 0 && frame.work >= frame.patience * Math.min(label.loopDepth, 2)) {
      frame.pausedAt = label;
      frame.next = next;
      thread.top = top;
      return undefined;
    }
  }
}

/** Moves the topmost values down to `floor`, and gives the new top. */
function carry(stack: Value[], top: number, floor: number, count: number): number {
  for (let index = 0; index < count; index++) stack[floor + index] = stack[top - count + index];
  return floor + count;
}

function effectiveAddress(memory: Memory, { index: offset, second: width }: Step, operand: number): number {
  const address = (operand >>> 0) + offset;
  if (address + width > memory.size) throw new Trap("memory");
  return address;
}

function load(memory: Memory, step: Step, operand: number): Value {
  return (step.detail as Load)(memory.view, effectiveAddress(memory, step, operand));
}

function store(memory: Memory, step: Step, operand: number, value: Value): void {
  const address = effectiveAddress(memory, step, operand);
  memory.claim(address, step.second);
  (step.detail as Store)(memory.view, address, value as never);
}

/** Gives the new top. */
function applyEffect(instance: Instance, step: Step, stack: Value[], top: number): number {
  const { pops, pushes, effect } = step.detail as { pops: number; pushes: number; effect: Effect };
  const [first, operands] = [top - pops, stack as number[]];
  const result = effect(instance, step.index, step.second, operands[first], operands[first + 1], operands[first + 2]);
  if (pushes > 0) stack[first] = result;
  return first + pushes;
}
