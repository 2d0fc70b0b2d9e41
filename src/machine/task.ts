/**
 * Work whose nesting lives on the heap. A task yields another task to have it run, and gets back its result or its
 * exception. Contracts can nest deeper than the JavaScript stack allows, so whatever runs one is a task.
 */
export type Task<Result> = Generator<Task<unknown>, Result, unknown>;

export function runTask<Result>(root: Task<Result>): Result {
  const waiting: Task<unknown>[] = [];
  let task: Task<unknown> | undefined = root;
  let value: unknown;
  let failed = false;
  while (task) {
    try {
      const step: IteratorResult<Task<unknown>> = failed ? task.throw(value) : task.next(value);
      failed = false;
      if (step.done) {
        value = step.value;
        task = waiting.pop();
      } else {
        waiting.push(task);
        task = step.value;
      }
    } catch (error) {
      [value, failed] = [error, true];
      task = waiting.pop();
    }
  }
  if (failed) throw value;
  return value as Result;
}

/** `yield* nested(task)` is `yield* task` that takes no JavaScript stack. Use it where a host's own code recurses. */
export function* nested<Result>(task: Task<Result>): Task<Result> {
  return (yield task) as Result;
}

/** A task whose work is done. */
// eslint-disable-next-line require-yield -- it has nothing to wait for
export function* finished<Result>(result: Result): Task<Result> {
  return result;
}
