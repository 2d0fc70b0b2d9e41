import type { Result } from "../../chain/index.ts";
import { gas, Trap, type Callable, type Engine, type Instance, type Task, type Word } from "../../machine/index.ts";
import { encodeInput, readResult } from "./envelopes.ts";
import { BUFFER_BYTES, type GovmFrame, type Guest } from "./frame.ts";
import { PRICES } from "./prices.ts";

/** What start-up used up, which every later call on the instance takes over. */
interface StartUp {
  readonly gas: number;
  readonly ticks: number;
  readonly draws: number;
}

const startUps = new WeakMap<Instance, StartUp>();

const CODE_MEANINGS: Readonly<Record<number, string | undefined>> = {
  [-1]: "the contract has no such function",
  [-2]: "the contract cannot read its input",
  [-3]: "the contract cannot write its result",
  [-4]: "the contract aborted",
};

/**
 * Takes an instance through govm's sequence of exports (`callWasmFunction`), on the gas in the registers. Throws a Halt
 * as an engine does.
 */
export function* runGuest(engine: Engine, instance: Instance<Guest>, frame: GovmFrame): Task<Result> {
  const { context, memory } = instance;
  const startUp = startUps.get(instance);
  if (startUp) resume(context, startUp);
  else yield* start(engine, instance);
  context.frame = frame;
  context.output.restart(frame.execution.tracer);

  const run = (name: string, ...words: Word[]): Task<Word[]> => engine(instance.exported(name) as Callable, words);
  const input = encodeInput(frame.call);
  gas.charge(input.length * PRICES.byte);
  const [address] = (yield* run("allocate", input.length)) as number[];
  if (!memory.holds(address, input.length)) throw new Trap("memory", "allocate gave an address outside the memory");
  memory.write(address, input);
  const [length] = (yield* run("handle_contract_call", address, input.length)) as number[];
  if (length < 0) return rejection(context, length);
  if (length > BUFFER_BYTES) throw new Trap("host", `the result is longer than govm's buffer of ${BUFFER_BYTES} bytes`);

  let result: Result = { outcome: "success" };
  if (length > 0) {
    const [buffer] = (yield* run("get_buffer_address")) as number[];
    if (!memory.holds(buffer, length)) throw new Trap("memory", "the result lies outside the memory");
    gas.charge(length * PRICES.byte);
    result = readResult(memory.read(buffer, length));
  }
  yield* run("deallocate", address, input.length);
  return result;
}

/** Start-up sees nothing of the call, so its outcome is the point that the instance is reset to from now on. */
function* start(engine: Engine, instance: Instance<Guest>): Task<void> {
  const { program, context } = instance;
  const before = gas.remaining();
  if (program.module.start !== undefined) yield* engine(instance.function(program.module.start), []);
  if (program.module.exports.get("_initialize")?.kind === "function") {
    yield* engine(instance.exported("_initialize") as Callable, []);
  }
  gas.require(0);
  instance.seal();
  startUps.set(instance, { gas: before - gas.remaining(), ticks: context.ticks, draws: context.draws });
}

/** Each call pays for start-up, so that neither gas nor a limit on it can tell a pooled instance from a new one. */
function resume(context: Guest, startUp: StartUp): void {
  gas.charge(startUp.gas);
  context.ticks = startUp.ticks;
  context.draws = startUp.draws;
}

function rejection({ output }: Guest, code: number): Result {
  return { outcome: "rejected", code, message: output.explain(CODE_MEANINGS[code] ?? `the contract returned ${code}`) };
}
