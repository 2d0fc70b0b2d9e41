import type { FrameEnd, RawEvent, Result, Tracer, World } from "../../chain/index.ts";
import { endOf, loadDeployed, onInstance, traced } from "../../chain/kit/index.ts";
import { Trap, type Program, type Task } from "../../machine/index.ts";
import { invoke, type Ending } from "../../engines/index.ts";
import type { Call, CallResult, Execution, GovmFrame, Guest } from "./frame.ts";
import { runGuest } from "./guest.ts";
import { linker } from "./imports.ts";
import { runMock } from "./mocks.ts";
import { Objects } from "./objects.ts";
import { Output } from "./output.ts";
import { PRICES } from "./prices.ts";
import { RULES } from "./rules.ts";

export class TransactionExecution implements Execution {
  readonly events: RawEvent[] = [];

  constructor(
    readonly world: World,
    readonly tracer: Tracer | undefined,
  ) {}

  priceOfLoading(module: string): number {
    const { bytes, memories } = loadDeployed(this.world, RULES, module).module;
    return bytes.length * PRICES.calleeByte + memories[0].minimum * PRICES.calleePage;
  }

  *run(call: Call, module: string, depth: number, gasLimit: number): Task<CallResult> {
    const { world, tracer } = this;
    const { address, sender, entry, parameter } = call;
    const origin = { module, entry };
    const frame: GovmFrame = { execution: this, call, module, depth, objects: new Objects(world.state, address) };
    const work = (): Task<FrameEnd> => answer(frame, gasLimit);
    const end = yield* tracer ? traced(tracer, { address, sender, origin, parameter, amount: 0n }, work) : work();
    const { outcome, code, message, returnBytes, gas } = end;
    return { outcome, code, message, returnBytes, gas, origin };
  }
}

function* answer(frame: GovmFrame, gasLimit: number): Task<FrameEnd> {
  const { call, module, execution } = frame;
  const { engine, repository } = execution.world;
  const mock = repository.mocks.find(call.address, call.entry);
  if (mock) return { ...runMock(mock, call), gas: 0 };
  const program = loadDeployed(execution.world, RULES, module);
  const guest: Guest = { frame: undefined, output: new Output(), ticks: 0, draws: 0 };
  let ending: Ending<Result>;
  try {
    // The whole sequence of exports takes an engine's place, so that it has one supply of gas and one ending.
    ending = yield* onInstance(engine, program, linker, guest, (instance) =>
      invoke(() => runGuest(engine, instance, frame), instance.function(0), [], gasLimit),
    );
  } catch (error) {
    if (!(error instanceof Trap)) throw error;
    ending = { kind: "trapped", trap: error, gasLeft: gasLimit };
  }
  const end = explained(ending, program, gasLimit, guest);
  guest.output.endLine();
  return end;
}

/** What the guest printed, such as the text of a panic, goes into the message of a trap. */
function explained(ending: Ending<Result>, program: Program, gasLimit: number, { output }: Guest): FrameEnd {
  if (ending.kind === "exited") {
    const message = output.explain(`the contract exited with status ${ending.value}`);
    return { outcome: "trapped", message, gas: gasLimit - ending.gasLeft };
  }
  const returned = ending.kind === "returned" ? ending.results : undefined;
  const end = endOf(ending, program, gasLimit, returned);
  return ending.kind === "trapped" ? { ...end, message: output.explain(end.message as string) } : end;
}
