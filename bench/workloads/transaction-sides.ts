import { WebAssembly as polywasm } from "polywasm";
import type { Receipt } from "../../src/chain/index.ts";
import type { EngineName } from "../../src/engines/index.ts";
import { ForeignEngine, type Implementation, type Manner } from "../peers/foreign.ts";
import { hasRust } from "../peers/native.ts";
import { upToLastStep } from "../scenarios.ts";
import { localSampler, SIDES, type Answer, type Side } from "../side.ts";

/** The sides that run the last step of a scenario in JavaScript, each on a chain of its own. */
export function transactionSides(scenario: string): Side[] {
  return [
    ownSide(SIDES.ours, "auto", scenario),
    ownSide(SIDES.jit, "jit", scenario),
    ownSide(SIDES.interpreter, "interpreter", scenario),
    foreignSide(SIDES.polywasm, polywasm, "reused", scenario),
    foreignSide(SIDES.v8Metered, WebAssembly, "metered", scenario),
    foreignSide(SIDES.v8New, WebAssembly, "new", scenario),
    foreignSide(SIDES.v8Reused, WebAssembly, "reused", scenario),
  ];
}

export function ownSide(name: string, engine: EngineName, scenario: string): Side {
  return {
    name,
    async prepare() {
      const { run } = await upToLastStep(scenario, engine);
      return localSampler(
        () => succeeded(run()),
        (receipt) => ({ ...answerOf(receipt), gas: String(receipt.gas) }),
      );
    },
  };
}

export function foreignSide(name: string, wasm: Implementation, manner: Manner, scenario: string): Side {
  return {
    name,
    async prepare() {
      if (manner === "metered" && !hasRust) return () => undefined;
      const { chain, run } = await upToLastStep(scenario, "jit");
      const foreign = new ForeignEngine(wasm, manner);
      chain.world.engine = foreign.engine;
      return localSampler(() => succeeded(foreign.during(run)), answerOf);
    },
  };
}

export function succeeded(receipt: Receipt): Receipt {
  if (receipt.outcome !== "success") throw new Error(`a timed call ended as ${receipt.outcome}: ${receipt.message}`);
  return receipt;
}

function answerOf({ returnHex, stateHash, events }: Receipt): Answer {
  return { returnHex, stateHash, events: events.map(({ hex }) => hex).join() };
}
