import { WebAssembly as polywasm } from "polywasm";
import type { Receipt } from "../../src/chain/index.ts";
import type { EngineName } from "../../src/runtime/index.ts";
import { ForeignEngine, type Implementation } from "../peers/foreign.ts";
import { upToLastStep } from "../scenarios.ts";
import { localSide, SIDES, type Answer, type Side } from "../side.ts";

/** The sides that run the last step of a scenario in this process, each on a chain of its own. */
export async function transactionSides(scenario: string): Promise<Side[]> {
  return [
    await ownSide(SIDES.translator, "jit", scenario),
    await ownSide(SIDES.interpreter, "interpreter", scenario),
    await foreignSide(SIDES.polywasm, polywasm, true, scenario),
    await foreignSide(SIDES.v8New, WebAssembly, false, scenario),
    await foreignSide(SIDES.v8Reused, WebAssembly, true, scenario),
  ];
}

export async function ownSide(name: string, engine: EngineName, scenario: string): Promise<Side> {
  const { run } = await upToLastStep(scenario, engine);
  return localSide(
    name,
    () => succeeded(run()),
    (receipt) => ({ ...answerOf(receipt), gas: String(receipt.gas) }),
  );
}

export async function foreignSide(
  name: string,
  wasm: Implementation,
  reuses: boolean,
  scenario: string,
): Promise<Side> {
  const { chain, run } = await upToLastStep(scenario, "jit");
  const foreign = new ForeignEngine(wasm, reuses);
  chain.world.engine = foreign.engine;
  return localSide(name, () => succeeded(foreign.during(run)), answerOf);
}

export function succeeded(receipt: Receipt): Receipt {
  if (receipt.outcome !== "success") throw new Error(`a timed call ended as ${receipt.outcome}: ${receipt.message}`);
  return receipt;
}

function answerOf({ returnHex, stateHash, events }: Receipt): Answer {
  return { returnHex, stateHash, events: events.map(({ hex }) => hex).join() };
}
