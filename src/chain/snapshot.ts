import { InputError } from "../common/errors.ts";
import type { Snapshot } from "../state/index.ts";
import type { Mock } from "./mocks.ts";
import type { World } from "./world.ts";

/** A point that a chain can go back to. What it keeps alive goes when it is no longer held. */
export class ChainSnapshot {
  readonly #state: Snapshot;
  readonly #mocks: ReadonlyMap<string, Mock>;

  /** @internal */
  constructor({ state, repository }: World) {
    this.#state = state.snapshot();
    this.#mocks = repository.mocks.byAddress;
  }

  /** @internal */
  static restore({ state, repository }: World, snapshot: ChainSnapshot): void {
    if (!(snapshot instanceof ChainSnapshot)) throw new InputError("restore takes what snapshot() gave");
    state.restore(snapshot.#state);
    repository.mocks.byAddress = snapshot.#mocks;
  }
}
