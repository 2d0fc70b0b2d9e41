import type { FrameEnd } from "../../../chain/index.ts";
import { endOf, onInstance } from "../../../chain/kit/index.ts";
import { NO_BYTES } from "../../../common/bytes.ts";
import {
  gas,
  Memory,
  nested,
  OutOfGas,
  Trap,
  wordCount,
  type Callable,
  type Instance,
  type Program,
  type Task,
} from "../../../machine/index.ts";
import { invoke } from "../../../engines/index.ts";
import { PRICES } from "../prices.ts";
import { ENTRY_EXPORT } from "../rules.ts";
import { OntologyFrame, type Run } from "../run.ts";
import type { Input } from "../transactions.ts";
import { directResult, placeArguments } from "./direct.ts";
import { Heap } from "./heap.ts";
import { layoutOf } from "./layout.ts";

const spareMemories = new WeakMap<Instance, Memory>();

/** A call on the 2018 VM. */
export class LegacyFrame extends OntologyFrame {
  /** It is there from before the contract's first instruction. */
  heap!: Heap;
  /** How far raw arguments have been read. All blocks share it. */
  cursor = 0;

  /** `method` is the byte string that `invoke` gets. Without one, the export that `input` names is called. */
  constructor(
    run: Run,
    caller: OntologyFrame | undefined,
    address: string,
    program: Program,
    input: Input,
    private readonly method: string | undefined,
  ) {
    super(run, caller, address, program, input);
  }

  execute(gasLimit: number): Task<FrameEnd> {
    const { legacyLinker, world } = this.run.environment;
    return onInstance(world.engine, this.program, legacyLinker, this, (instance) => this.runOn(instance, gasLimit));
  }

  /** Runs this frame on the gas of its caller. */
  *runNested(): Task<Uint8Array> {
    const { memories, bytes } = this.program.module;
    gas.charge(PRICES.call + (memories[0]?.minimum ?? 1) * PRICES.calleePage + bytes.length * PRICES.calleeByte);
    const end = yield* nested(this.start(gas.remaining()));
    gas.charge(end.gas);
    if (end.outcome === "out-of-gas") throw new OutOfGas(0);
    return this.resultFrom(end);
  }

  runEmbedded<Result>(work: () => Result): Result {
    gas.charge(PRICES.import);
    return work();
  }

  override notify(bytes: Uint8Array): void {
    gas.charge(PRICES.event);
    super.notify(bytes);
  }

  private *runOn(instance: Instance, gasLimit: number): Task<FrameEnd> {
    const { program, method } = this;
    const { world } = this.run.environment;
    let gasLeft = gasLimit;
    try {
      this.heap = new Heap(memoryOf(instance), layoutOf(program.module));
      if (program.module.start !== undefined) {
        const started = yield* invoke(world.engine, instance.function(program.module.start), [], gasLeft);
        if (started.kind !== "returned") return endOf(started, program, gasLimit);
        [gasLeft, this.cursor] = [started.gasLeft, 0];
      }
      const callee = instance.exported(method === undefined ? this.input.entry : ENTRY_EXPORT) as Callable;
      const ending = yield* invoke(world.engine, callee, this.argumentsFor(callee), gasLeft);
      gasLeft = ending.gasLeft;
      const returnBytes = ending.kind === "returned" ? this.resultOf(ending.results as number[]) : undefined;
      return endOf(ending, program, gasLimit, { outcome: "success", returnBytes });
    } catch (error) {
      // The host's own part of a call can trap too, before or after the contract has run.
      if (error instanceof Trap) return { outcome: "trapped", message: error.message, gas: gasLimit - gasLeft };
      throw error;
    }
  }

  private argumentsFor({ type }: Callable): number[] {
    const { heap, input, method } = this;
    if (method === undefined) return placeArguments(heap, input.arguments ?? [], type);
    const words = [heap.placeText([method])];
    if (wordCount(type.parameters[0]) === 2) words.push(0);
    words.push(heap.place(input.parameter));
    if (wordCount(type.parameters[1]) === 2) words.push(0);
    return words;
  }

  private resultOf(words: readonly number[]): Uint8Array {
    if (this.method === undefined) return directResult(words);
    const length = words.length === 0 || words[0] === 0 ? 0 : this.heap.lengthOf(words[0]);
    return length === 0 ? NO_BYTES : this.heap.memory.read(words[0], length);
  }
}

/** The VM gives a module that has no memory one page, which only the imports can reach (`VM.loadModule`). */
function memoryOf(instance: Instance): Memory {
  if (instance.program.module.memories.length > 0) return instance.memory;
  let memory = spareMemories.get(instance);
  if (memory) memory.reset();
  else spareMemories.set(instance, (memory = new Memory({ minimum: 1, maximum: 1 }, 1)));
  return memory;
}
