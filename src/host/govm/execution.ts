import type { RawEvent, Result, Tracer, World } from "../../chain/index.ts";
import { Trap, type Instance, type Program, type Task } from "../../machine/index.ts";
import { describeTrap, invoke, programs, type Ending } from "../../engines/index.ts";
import type { Call, CallResult, Execution, GovmFrame, Guest } from "./frame.ts";
import { runGuest } from "./guest.ts";
import { linker } from "./imports.ts";
import { runMock } from "./mocks.ts";
import { Objects } from "./objects.ts";
import { Output } from "./output.ts";
import { PRICES } from "./prices.ts";
import { RULES } from "./rules.ts";

/** Of a module in the repository. */
export function programOf({ repository }: World, module: string): Program {
  return programs.load(RULES, module, () => repository.modules.get(module)?.code as Uint8Array);
}

export class TransactionExecution implements Execution {
  readonly events: RawEvent[] = [];

  constructor(
    readonly world: World,
    readonly tracer: Tracer | undefined,
  ) {}

  priceOfLoading(module: string): number {
    const { bytes, memories } = programOf(this.world, module).module;
    return bytes.length * PRICES.calleeByte + memories[0].minimum * PRICES.calleePage;
  }

  *run(call: Call, module: string, depth: number, gasLimit: number): Task<CallResult> {
    const { world, tracer } = this;
    const { address, sender, entry, parameter } = call;
    const origin = { module, entry };
    const frame: GovmFrame = { execution: this, call, module, depth, objects: new Objects(world.state, address) };
    const guest: Guest = { frame: undefined, output: new Output(), ticks: 0, draws: 0 };
    const program = programOf(world, module);
    tracer?.enter({ address, sender, origin, parameter, amount: 0n });
    const mock = world.repository.mocks.find(address, entry);
    if (mock) {
      const result = { ...runMock(mock, call), gas: 0, origin };
      tracer?.exit(result);
      return result;
    }
    const ending = yield* this.runOnInstance(program, guest, frame, gasLimit);
    const { outcome, code, message, returnBytes } = resultOf(ending, guest, program);
    const gas = gasLimit - ending.gasLeft;
    guest.output.endLine();
    tracer?.exit({
      outcome,
      code,
      message,
      returnBytes,
      gas,
      stack: ending.kind === "trapped" ? ending.trap.stack : undefined,
    });
    return { outcome, code, message, returnBytes, gas, origin };
  }

  private *runOnInstance(program: Program, guest: Guest, frame: GovmFrame, gasLimit: number): Task<Ending> {
    let instance: Instance<Guest>;
    try {
      instance = programs.acquire(program, linker, guest);
    } catch (error) {
      if (error instanceof Trap) return { kind: "trapped", trap: error, gasLeft: gasLimit };
      throw error;
    }
    // The whole sequence of exports stands in for an engine, so that it has one supply of gas and one ending.
    const { engine } = this.world;
    function* sequence(): Task<[Result]> {
      return [yield* runGuest(engine, instance, frame)];
    }
    try {
      return yield* invoke(sequence, instance.function(0), [], gasLimit);
    } finally {
      programs.release(instance);
    }
  }
}

function resultOf(ending: Ending, { output }: Guest, program: Program): Result {
  switch (ending.kind) {
    case "returned":
      return ending.results[0] as Result;
    case "trapped":
      return { outcome: "trapped", message: output.explain(describeTrap(ending.trap, program)) };
    case "exited":
      return { outcome: "trapped", message: output.explain(`the contract exited with status ${ending.value}`) };
    case "out-of-gas":
      return { outcome: "out-of-gas", message: "the call ran out of gas" };
  }
}
