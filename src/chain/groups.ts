import type { Chain } from "./chain.ts";

/** A group ends at whichever of these comes first. They bound the delay of a receipt, and the memory that it takes. */
export const GROUP = { steps: 10_000, rows: 50_000, milliseconds: 100 };

/**
 * Group commit: hands on what `work` yields only once it is stored, with one flush for many steps. `work`
 * yields after each transaction, and undefined if there is nothing to hand on. If it throws, all before is still
 * stored and handed on. The chain is not held while the caller has control.
 */
export function* inGroups<Value>(
  chain: Chain,
  work: Generator<Value | undefined, void>,
  milliseconds = GROUP.milliseconds,
): Generator<Value, void> {
  if (!chain.world.state.adapter) {
    for (const value of work) if (value !== undefined) yield value;
    return;
  }
  try {
    for (let isDone = false; !isDone;) {
      const group: Value[] = [];
      let failure: { error: unknown } | undefined;
      try {
        isDone = fillGroup(chain, work, group, milliseconds);
      } catch (error) {
        failure = { error };
      }
      chain.flush();
      yield* group;
      if (failure) throw failure.error;
    }
  } finally {
    work.return();
  }
}

/** Tells whether the work is done. */
function fillGroup<Value>(
  chain: Chain,
  work: Iterator<Value | undefined, void>,
  group: Value[],
  milliseconds: number,
): boolean {
  const { state } = chain.world;
  const deadline = performance.now() + milliseconds;
  chain.hold();
  for (let steps = 0; steps < GROUP.steps && state.unflushedCount < GROUP.rows; steps++) {
    const { done, value } = work.next();
    if (done) return true;
    if (value !== undefined) group.push(value);
    if (performance.now() >= deadline) break;
  }
  return false;
}
