import type { Tracer } from "../../chain/index.ts";
import { loadDeployed, type Verdict } from "../../chain/kit/index.ts";
import { printable } from "../../common/text.ts";
import type { FunctionType } from "../../decode/index.ts";
import { Exit, gas, nested, Trap, type Program, type Task } from "../../machine/index.ts";
import { DEFAULT_GAS_LIMIT } from "../../meter/index.ts";
import { describeTrap, invoke, programs, type Ending } from "../../engines/index.ts";
import { bindArguments, entryIndex } from "./binding.ts";
import type { Books } from "./books.ts";
import { CODE, describeResult, NodeFailure, VmFailure } from "./codes.ts";
import { CONSTRUCTOR, contractOf, createHostMemory, LINKER } from "./contract.ts";
import { WavesFrame, type Call } from "./frame.ts";
import { SYSTEM_TOKEN, transactionId } from "./ids.ts";
import { runMock, systemAmount } from "./mocks.ts";
import { RULES } from "./rules.ts";
import type { Invocation, Operation, Write } from "./transaction.ts";
import { WORK_LIMIT } from "./work.ts";

const MOST_NESTED_CALLS = 64;
const LONGEST_MESSAGE = 1000;

const SUCCESS: Verdict = { outcome: "success" };

/** The execution of one transaction: what its calls share, and the rules by which each runs. */
export class Run {
  readonly fuelLimit: number;
  readonly writes: Write[] = [];
  readonly operations: Operation[] = [];
  /** Over all calls, as of the last `settle`. */
  fuelUsed = 0;
  /** The node's first refusal. */
  nodeFailure: NodeFailure | undefined = undefined;
  /** The first reason for which the node will drop the transaction if it succeeds. The contract is not told. */
  objection: NodeFailure | undefined = undefined;
  /** Describes the last read of storage that gave 110. */
  describeFailedRead: (() => string) | undefined = undefined;
  /** The last text given to `require`. */
  requirement: string | undefined = undefined;
  /** The next counter byte for an id, and the contract that took the last one, by the kind of id. */
  counters: Map<string, { next: number; contract: string }> | undefined = undefined;

  private readonly cap: number;
  private workLeft = WORK_LIMIT;
  /** Set when a limit on the whole transaction is met. It ends every call. */
  private stop: Verdict | undefined = undefined;
  private knownId: Uint8Array | undefined;

  constructor(
    readonly books: Books,
    readonly sender: string,
    { fuelLimit, gasLimit, id }: Invocation,
    private readonly sequence: number,
    readonly tracer: Tracer | undefined,
    /** The contract that the transaction creates, which the node's state does not hold until the end. */
    private readonly newContract: string | undefined,
  ) {
    this.knownId = id;
    this.fuelLimit = fuelLimit;
    this.cap = gasLimit ?? DEFAULT_GAS_LIMIT + Math.min(fuelLimit, Number.MAX_SAFE_INTEGER - DEFAULT_GAS_LIMIT);
  }

  get id(): Uint8Array {
    return (this.knownId ??= transactionId(this.sequence));
  }

  /** Returns the hash of a contract's module, if the node knows the contract. */
  moduleOf(contract: string): string | undefined {
    return contract === this.newContract ? undefined : this.books.world.repository.instance(contract)?.module;
  }

  describeMissing(contract: string): string {
    const why = contract === this.newContract ? " until its _constructor has returned" : "";
    return `there is no contract ${contract}${why}`;
  }

  object(message: string, code: number = CODE.badTransfer): void {
    this.objection ??= new NodeFailure(code, message);
  }

  /** @throws Exit */
  spend(work: number): void {
    if ((this.workLeft -= work) >= 0) return;
    this.stop = outOfGas(`the transaction asked the host for more than Tollway's limit of ${WORK_LIMIT} units of work`);
    throw new Exit(undefined);
  }

  /** Gives the caller the callee's result or the code of its failure. What a failed callee did is not undone. */
  *callFrom(caller: WavesFrame, call: Call): Task<number> {
    if (caller.depth === MOST_NESTED_CALLS) {
      this.tracer?.add({ kind: "note", text: `a call past the limit of ${MOST_NESTED_CALLS} nested ones` });
      return CODE.tooDeep;
    }
    this.settle(caller, gas.remaining());
    const { code = 0 } = yield* nested(this.call(call));
    gas.setRemaining(this.grant(caller));
    if (this.stop) throw new Exit(undefined);
    return code;
  }

  *call(call: Call): Task<Verdict> {
    const program = loadDeployed(this.books.world, RULES, call.module);
    const { obstacle, importsMemory, heapBase, work } = contractOf(program);
    const usedBefore = this.fuelUsed;
    if (this.tracer) this.trace(this.tracer, call);
    const { world } = this.books;
    const mock = world.repository.mocks.find(call.contract, call.entry);
    if (mock) return this.conclude(runMock(world, mock, call, this.senderOf(call)), usedBefore);
    if (obstacle) return this.conclude(this.verdictOnStart(obstacle), usedBefore);
    // This is the kit's `onInstance` written out, which saves two generators on a path that takes few microseconds.
    const instance = programs.acquire(program, LINKER, undefined as never, world.engine);
    try {
      const frame = new WavesFrame(this, call, importsMemory ? instance.memory : createHostMemory(false), heapBase);
      instance.context = frame;
      if (call.caller) this.spend(work);
      const callee = instance.function(entryIndex(program.module, frame));
      const words = bindArguments(frame, callee.type);
      const ending = yield* invoke(world.engine, callee, words, this.grant(frame));
      return this.conclude(this.verdictOn(ending, frame, callee.type, program), usedBefore);
    } catch (error) {
      return this.conclude(this.verdictOnStart(error), usedBefore);
    } finally {
      programs.release(instance);
    }
  }

  /** Works out how much of its own fuel a call may use before the cap on the sum is met. */
  private grant(frame: WavesFrame): number {
    return (frame.granted = Math.min(frame.fuelLeft, this.cap - this.fuelUsed));
  }

  private settle(frame: WavesFrame, gasLeft: number): void {
    const used = frame.granted - gasLeft;
    frame.fuelLeft -= used;
    frame.granted = gasLeft;
    this.fuelUsed += used;
  }

  private verdictOnStart(error: unknown): Verdict {
    this.describeFailedRead = undefined;
    if (error instanceof VmFailure) return { outcome: "refused", code: error.code, message: error.message };
    if (error instanceof Trap) return { outcome: "trapped", code: CODE.execution, message: error.message };
    if (error instanceof Exit && this.stop) return this.stop;
    throw error;
  }

  private verdictOn(ending: Ending, frame: WavesFrame, type: FunctionType, program: Program): Verdict {
    this.settle(frame, ending.gasLeft);
    if (this.stop) return this.stop;
    if (ending.kind === "returned") return this.verdictOnResult(ending.results[0] as number, frame, type);
    if (ending.kind === "trapped") {
      const { trap } = ending;
      return { outcome: "trapped", code: CODE.execution, message: describeTrap(trap, program), stack: trap.stack };
    }
    if (frame.fuelLeft < this.cap - this.fuelUsed) return outOfGas(`the call ran out of its ${this.fuelLimit} fuel`);
    this.fuelUsed = this.cap;
    return (this.stop = outOfGas(`the transaction ran out of its ${this.cap} gas`));
  }

  /**
   * Of the outermost call the chain reads only the first result, and takes one that is no i32 for success
   * (`WASMExecutor_runContract`).
   */
  private verdictOnResult(code: number, { call }: WavesFrame, { results }: FunctionType): Verdict {
    if (call.caller && (results.length !== 1 || results[0] !== "i32")) {
      return { outcome: "rejected", code: CODE.badResult, message: "the function must return exactly one i32" };
    }
    if (results.length === 0) {
      return { outcome: "trapped", code: CODE.execution, message: "the function has no result. It must return an i32" };
    }
    if (code === 0 || results[0] !== "i32") return SUCCESS;
    return { outcome: "rejected", code, message: this.explain(code) };
  }

  private explain(code: number): string {
    if (this.requirement) return printable(this.requirement.slice(0, LONGEST_MESSAGE));
    const read = code === CODE.deserialisation && this.describeFailedRead?.();
    return read ? `the contract returned ${code}: ${read}` : describeResult(code);
  }

  private conclude(verdict: Verdict, usedBefore: number): Verdict {
    this.tracer?.exit({ ...verdict, gas: this.fuelUsed - usedBefore, keepsChanges: true });
    return verdict;
  }

  private senderOf({ caller }: Call): string {
    return caller?.call.contract ?? this.sender;
  }

  private trace(tracer: Tracer, call: Call): void {
    const { contract, module, entry, parameter, payments, caller } = call;
    const origin = !caller && entry === CONSTRUCTOR ? { module } : { module, entry };
    tracer.enter({ address: contract, sender: this.senderOf(call), origin, parameter, amount: systemAmount(call) });
    for (const { asset, amount } of payments) {
      if (asset !== SYSTEM_TOKEN) tracer.add({ kind: "note", text: `received ${amount} of ${asset}` });
    }
  }
}

function outOfGas(message: string): Verdict {
  return { outcome: "out-of-gas", code: CODE.execution, message };
}
