import type { Store } from "./store.ts";

export interface RunningCall {
  readonly context: unknown;
  readonly store: Pick<Store, "storage">;
}

/** The calls in progress, outermost first. Like the gas, it is shared by all runtimes, since calls nest strictly. */
export const running: RunningCall[] = [];
