import { availableParallelism } from "node:os";
import type { Chain } from "../../chain/index.ts";
import type { EngineName } from "../../engines/index.ts";
import type { DiskStore } from "../../state/disk/index.ts";
import { Scheduler } from "./scheduler.ts";

export type { Scheduler };
/** @internal */
export { workerStarter } from "./thread.ts";
/** @internal */
export { serveChains } from "./worker.ts";

interface SchedulerOptions {
  readonly threads: number;
  readonly isForced: boolean;
  readonly engine: EngineName | undefined;
  readonly store: DiskStore | undefined;
}

/**
 * Gives undefined for a chain that is to run on one thread. That includes any that a worker could not make again: one
 * with an embedder's functions among its settings, or an embedder's adapter.
 */
export function schedulerFor(chain: Chain, options: SchedulerOptions): Scheduler | undefined {
  const { definition, settings, world } = chain;
  const { isForced, engine, store } = options;
  const threads = isForced ? options.threads : Math.min(options.threads, availableParallelism());
  if (threads === 1 || !isCloneable(settings) || world.state.adapter !== store) return undefined;
  const reference = { name: definition.name, moduleUrl: definition.moduleUrl };
  return new Scheduler(chain, { chain: reference, settings, engine, db: store?.location }, threads, isForced);
}

function isCloneable(value: unknown): boolean {
  try {
    structuredClone(value);
    return true;
  } catch {
    return false;
  }
}
