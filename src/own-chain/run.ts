import type { FrameEnd, Origin, PayloadDecoder, PayloadKind, RawEvent, Result } from "../chain/index.ts";
import type { Tracer, World } from "../chain/index.ts";
import { endOf, onInstance, traced, type Verdict } from "../chain/kit/index.ts";
import { fromByteString, NO_BYTES } from "../common/bytes.ts";
import { InputError } from "../common/errors.ts";
import { checkBytes } from "../common/options.ts";
import { printable, quote, suggest } from "../common/text.ts";
import { invoke, type Ending } from "../engines/index.ts";
import { Exit, finished, gas, OutOfGas, runTask } from "../machine/index.ts";
import type { Instance, Linker, Program, Task } from "../machine/index.ts";
import { KeptBytes, rowKey, running, type KeyValueStorage } from "../runtime/index.ts";
import type { Table } from "../state/index.ts";
import type { CallResult, ContractContext, OptionValues } from "./spec.ts";

export const INIT = "init";
/** A nested call takes JavaScript stack, so their depth is bounded well below where that could run out. */
const MAX_NESTED_CALLS = 32;
const LONGEST_MESSAGE = 1000;

/** What a run needs of its host. */
export interface Environment {
  readonly world: World;
  readonly linker: Linker;
  readonly decode: PayloadDecoder;
  encode(kind: PayloadKind, value: unknown, origin: Origin): Uint8Array;
  parseAddress(kind: "account" | "instance", text: string): string | undefined;
  program(module: string): Program;
  storageOf(address: string): Table<Uint8Array>;
  sharedStorage(name: string): Table<Uint8Array>;
}

/** One call of one contract. `entry` is undefined for `init`. */
interface Message {
  readonly address: string;
  readonly sender: string;
  readonly entry: string | undefined;
  readonly amount: bigint;
  readonly parameter: Uint8Array;
}

const entrypoints = new WeakMap<Program, Map<string, number>>();

/** Returns the indexes of the exported functions that have the type of an entrypoint, by name. */
export function entrypointsOf(program: Program): ReadonlyMap<string, number> {
  let found = entrypoints.get(program);
  if (found) return found;
  entrypoints.set(program, (found = new Map()));
  for (const { kind, name, index } of program.module.exports.values()) {
    const type = kind === "function" ? program.module.functions[index].type : undefined;
    if (type?.parameters.length === 0 && ["", "i32"].includes(type.results.join())) found.set(name, index);
  }
  return found;
}

/** The execution of one transaction. */
export class Run {
  private readonly events: RawEvent[] = [];
  private readonly kept = new KeptBytes();
  private depth = 0;

  constructor(
    private readonly host: Environment,
    private readonly options: OptionValues,
    private readonly tracer: Tracer | undefined,
  ) {}

  outermost(message: Message, gasLimit: number): Result {
    const { outcome, code, message: cause, returnBytes, gas: used } = this.call(message, gasLimit);
    const module = this.host.world.repository.instance(message.address)?.module;
    const origin = module === undefined ? undefined : { module, entry: message.entry };
    const events = outcome === "success" ? this.events : undefined;
    return { outcome, code, message: cause, returnBytes, gas: used, origin, events };
  }

  /** The caller undoes what a failure has changed. */
  private call(message: Message, gasLimit: number): FrameEnd {
    const { host, tracer } = this;
    const { repository, ledger } = host.world;
    const { address, sender, entry, amount, parameter } = message;
    const module = repository.instance(address)?.module;
    if (module === undefined) return this.refuse(`there is no contract at ${quote(address)}`);
    const program = host.program(module);
    const mock = repository.mocks.find(address, entry);
    if (entry !== undefined && !mock && (entry === INIT || !entrypointsOf(program).has(entry))) {
      const known = [...entrypointsOf(program).keys()].filter((name) => name !== INIT);
      return this.refuse(`the contract has no entrypoint ${quote(entry)}.${suggest(entry, known)}`);
    }
    if (this.depth >= MAX_NESTED_CALLS) return this.refuse(`calls are nested past the limit of ${MAX_NESTED_CALLS}`);
    if (amount < 0n || !ledger.covers(sender, amount)) return this.refuse(`the sender cannot send ${amount}`);
    ledger.move(sender, address, amount);
    const origin = { module, entry };
    const work = (): Task<FrameEnd> => {
      if (!mock || entry === undefined) {
        return onInstance(this.host.world.engine, program, host.linker, undefined, (instance) =>
          this.execute(instance, message, gasLimit),
        );
      }
      const call = { entry, sender, amount, args: host.decode("parameter", parameter, origin), argsBytes: parameter };
      const answer = mock.answer(call, (value, isError) => host.encode(isError ? "error" : "return", value, origin));
      return finished({ ...answer, gas: 0 });
    };
    return runTask(tracer ? traced(tracer, { address, sender, origin, parameter, amount }, work) : work());
  }

  private refuse(message: string): FrameEnd {
    this.tracer?.add({ kind: "note", text: `a call was refused: ${message}` });
    return { outcome: "refused", message, gas: 0 };
  }

  /** Runs the start function and then the entrypoint, of those that the module has. */
  private *execute(instance: Instance, message: Message, gasLimit: number): Task<FrameEnd> {
    const { program } = instance;
    const output: { bytes?: Uint8Array } = {};
    let ending: Ending = { kind: "returned", results: [], gasLeft: gasLimit };
    running.push(this.recordOf(message, program.hash, output));
    this.depth++;
    try {
      for (const index of [program.module.start, entrypointsOf(program).get(message.entry ?? INIT)]) {
        if (index === undefined || ending.kind !== "returned") continue;
        ending = yield* invoke(this.host.world.engine, instance.function(index), [], ending.gasLeft);
      }
    } finally {
      this.depth--;
      running.pop();
    }
    const [code = 0] = ending.kind === "returned" ? (ending.results as number[]) : [];
    const verdict: Verdict = code === 0 ? { outcome: "success", returnBytes: output.bytes } : rejection(code, output);
    return endOf(ending, program, gasLimit, verdict);
  }

  /** Makes what the imports of one call get. The functions are bound, so that an import can take them apart. */
  private recordOf(message: Message, module: string, output: { bytes?: Uint8Array }): (typeof running)[number] {
    const { host, tracer, options, events } = this;
    const { ledger } = host.world;
    const { address, sender, amount } = message;
    const guarded =
      <Values extends unknown[], Value>(work: (...values: Values) => Value) =>
      (...values: Values): Value => {
        if (running.at(-1)?.context === context) return work(...values);
        throw new InputError("a context can be used only while its contract is the one that runs");
      };
    const storage = (table: Table<Uint8Array>, writeTracer?: Tracer): KeyValueStorage => {
      const write = guarded((key: string, value: Uint8Array | undefined) => {
        this.kept.add(key.length + (value?.length ?? 0));
        if (value) table.set(key, value);
        else table.delete(key);
        writeTracer?.add({ kind: "write", key: fromByteString(key), value });
      });
      return {
        get: guarded((key) => table.get(rowKey(key))?.slice()),
        set: (key, value) => write(rowKey(key), copyOf(value, "a value")),
        delete: (key) => write(rowKey(key), undefined),
      };
    };
    const context: ContractContext = {
      address,
      sender,
      amount,
      options,
      parameter: message.parameter.slice(),
      block: { ...host.world.block },
      state: storage(host.storageOf(address), tracer),
      emit: guarded((given) => {
        const bytes = copyOf(given, "an event");
        this.kept.add(bytes.length);
        events.push({ address, bytes, origin: { module } });
        tracer?.add({ kind: "event", bytes });
      }),
      print: guarded((text) => tracer?.add({ kind: "print", text: String(text) })),
      setReturn: guarded((bytes) => void (output.bytes = copyOf(bytes, "a return value"))),
      reject: guarded((code, text) => {
        if (!Number.isSafeInteger(code)) throw new InputError("the code of a rejection must be a whole number");
        throw new Exit(rejection(code, output, text));
      }),
      balanceOf: guarded((holder) => ledger.balance(this.holder(holder) ?? "")),
      transfer: guarded((to, coins) => this.transfer(address, this.holder(to), coinsOf(coins))),
      call: guarded((to, entry, { parameter = NO_BYTES, amount: coins = 0n } = {}) =>
        this.callNested({
          address: host.parseAddress("instance", to) ?? String(to),
          sender: address,
          entry: String(entry),
          amount: coinsOf(coins),
          parameter: copyOf(parameter, "a parameter"),
        }),
      ),
    };
    return { context, store: { storage: (name) => storage(host.sharedStorage(name)) } };
  }

  private holder(text: string): string | undefined {
    return this.host.parseAddress("account", text) ?? this.host.parseAddress("instance", text);
  }

  private transfer(from: string, to: string | undefined, amount: bigint): boolean {
    const { ledger } = this.host.world;
    if (to === undefined || amount < 0n || !ledger.covers(from, amount)) return false;
    this.kept.add(0);
    ledger.move(from, to, amount);
    this.tracer?.add({ kind: "transfer", to, amount });
    return true;
  }

  private callNested(message: Message): CallResult {
    const { state } = this.host.world;
    if (message.amount > 0n) this.kept.add(0);
    const [mark, eventCount] = [state.mark(), this.events.length];
    const { outcome, code, message: cause, returnBytes = NO_BYTES, gas: used } = this.call(message, gas.remaining());
    if (outcome !== "success") {
      state.rollback(mark);
      this.events.length = eventCount;
    }
    gas.charge(used);
    if (outcome === "out-of-gas") throw new OutOfGas(gas.remaining());
    return { outcome, code, message: cause, returnBytes: returnBytes.slice() };
  }
}

function rejection(code: number, output: { bytes?: Uint8Array }, text = `the contract rejected with code ${code}`) {
  const message = printable(String(text).slice(0, LONGEST_MESSAGE));
  return { outcome: "rejected", code, message, returnBytes: output.bytes } satisfies Verdict;
}

function copyOf(bytes: Uint8Array, what: string): Uint8Array {
  return new Uint8Array(checkBytes(bytes, what));
}

function coinsOf(amount: bigint): bigint {
  if (typeof amount === "bigint") return amount;
  throw new InputError("an amount must be given as a bigint");
}
