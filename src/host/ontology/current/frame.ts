import type { FrameEnd } from "../../../chain/index.ts";
import { endOf, onInstance } from "../../../chain/kit/index.ts";
import { NO_BYTES } from "../../../common/bytes.ts";
import type { Callable, Task } from "../../../machine/index.ts";
import { invoke } from "../../../engines/index.ts";
import { ENTRY_EXPORT } from "../rules.ts";
import { OntologyFrame } from "../run.ts";

/** A call by today's interface. */
export class CurrentFrame extends OntologyFrame {
  /** What the last contract that it called has returned. */
  callOutput = NO_BYTES;

  *execute(gasLimit: number): Task<FrameEnd> {
    const { world, currentLinker } = this.run.environment;
    // This throws LinkError if the chain lacks an embedder's import that it had when the module was deployed.
    const ending = yield* onInstance(world.engine, this.program, currentLinker, this, (instance) =>
      invoke(world.engine, instance.exported(ENTRY_EXPORT) as Callable, [], gasLimit),
    );
    return endOf(ending, this.program, gasLimit, { outcome: "success", returnBytes: NO_BYTES });
  }
}
