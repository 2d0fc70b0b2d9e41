import type { FunctionType, Import } from "../src/decode/index.ts";
import {
  gas,
  giveResults,
  Global,
  Memory,
  OutOfGas,
  registers,
  runTask,
  Table,
  type Engine,
  type External,
  type Instance,
  type Linker,
  type Program,
  type Task,
  type Word,
} from "../src/machine/index.ts";
import { invoke, type Ending, type ProgramCache } from "../src/engines/index.ts";
import { Host, importedGlobalWords, isNesting, type Call, type Guest } from "./host.ts";
import { portableTrap, showValues, showWords, type Observation } from "./observation.ts";
import type { Setup } from "./setup.ts";

export interface Allowance {
  readonly gas: number;
  /** How much of it starts in the gas register, if the rest is to lie in the reserve. */
  readonly inRegister?: number;
}

export interface Outcome extends Observation {
  readonly ending: Ending;
  /** The gas that was left at each host call. */
  readonly gasSeen: readonly number[];
  /** Whether it, or a call nested in it, ran out of gas or depth, which V8 would not. */
  readonly metLimit: boolean;
}

const FULL_REGISTER = 2 ** 30 - 1;
const HOST_CALL_GAS = 7;
/** Translated code may run on a little past its gas where the rules promise that nothing reads the instance then. */
const NOTHING: Observation = { portable: {}, memory: undefined };

/** One of our engines, with a pool of instances of one program. */
export class Session {
  instance: Instance;
  private host!: Host;
  private gasSeen: number[] = [];
  private details: string[] = [];
  private metLimit = false;
  /** The pool goes by linker, so no instance passes between sessions. */
  private readonly linker: Linker = (wanted) => this.supply(wanted);

  constructor(
    private readonly engine: Engine,
    private readonly cache: ProgramCache,
    private readonly program: Program,
    private readonly setup: Setup,
  ) {
    this.instance = this.acquire();
  }

  /** Hands the instance back to the pool, and takes one out. */
  recycle(): void {
    this.cache.release(this.instance);
    this.instance = this.acquire();
  }

  call({ index, words }: Call, allowance: Allowance): Outcome {
    const { instance, program } = this;
    this.host = new Host(program.module, this.setup);
    [this.gasSeen, this.details, this.metLimit] = [[], [], false];
    const ending = this.run(index, words, allowance);
    const [portableEnding, exactEnding] = this.describe(ending, index);
    const isUnspecified =
      ending.kind === "out-of-gas" && program.rules.isolated && program.metered.tariff.exhaustion === "takes-all";
    const { portable, exact, memory } = isUnspecified ? NOTHING : observe(instance);
    const hostDetails = this.details.join("\n");
    return {
      portable: { ending: portableEnding, "host calls": this.host.log.join("\n"), ...portable },
      exact: { "exact ending": exactEnding, "gas left": `${ending.gasLeft}`, "at host calls": hostDetails, ...exact },
      memory,
      ending,
      gasSeen: this.gasSeen,
      metLimit: this.metLimit,
    };
  }

  private run(index: number, words: readonly Word[], { gas: amount, inRegister }: Allowance): Ending {
    const callee = this.instance.function(index);
    if (inRegister === undefined) return runTask(invoke(this.engine, callee, words, amount));
    const drained: Engine = (...call) => {
      gas.charge(registers.gas - inRegister);
      return this.engine(...call);
    };
    return runTask(invoke(drained, callee, words, FULL_REGISTER + amount - inRegister));
  }

  /** Gives the portable description and the exact one. */
  private describe(ending: Ending, index: number): [string, string] {
    switch (ending.kind) {
      case "returned": {
        const { results } = this.program.module.functions[index].type;
        return [`returned: ${showValues(results, ending.results)}`, showWords(ending.results)];
      }
      case "trapped": {
        const { kind, message, stack } = ending.trap;
        this.metLimit ||= kind === "call-depth";
        return [portableTrap(kind), `${kind} (${message}) in functions ${stack}`];
      }
      case "exited":
        return [`exited: ${ending.value}`, ""];
      default:
        this.metLimit = true;
        return ["out of gas", ""];
    }
  }

  private acquire(): Instance {
    return this.cache.acquire(this.program, this.linker, undefined);
  }

  private supply({ kind, name, index }: Import): External {
    const { module, rules } = this.program;
    if (kind === "memory") return new Memory(module.memories[index], rules.limits.memoryPages);
    if (kind === "table") return new Table(module.tables[index], rules.limits.tableElements);
    if (kind === "global")
      return new Global(module.globals[index], importedGlobalWords(module.globals[index].type, index));
    const { type } = module.functions[index];
    if (isNesting(name)) return { type, task: (caller, ...words) => this.answerNesting(name, type, words, caller) };
    return { type, call: (caller, ...words) => giveResults(type.results, this.answer(name, type, words, caller)) };
  }

  private answer(name: string, type: FunctionType, words: Word[], caller: Instance): Word[] {
    this.gasSeen.push(gas.remaining());
    this.details.push(`gas ${gas.remaining()}, words ${showWords(words)}, globals ${globalWords(caller)}`);
    gas.charge(HOST_CALL_GAS);
    return this.host.answer(name, type, words, guestOf(caller));
  }

  /** An isolated instance is not entered again, so the nested call gets another from the pool. */
  private *answerNesting(name: string, type: FunctionType, words: Word[], caller: Instance): Task<Word> {
    const results = this.answer(name, type, words, caller);
    const call = this.host.nestedCall(name);
    if (call) {
      const instance = this.setup.isolated ? this.acquire() : caller;
      const ending = yield* invoke(this.engine, instance.function(call.index), call.words, gas.remaining());
      if (instance !== caller) this.cache.release(instance);
      const [portable, exact] = this.describe(ending, call.index);
      this.host.log.push(portable);
      this.details.push(exact);
      gas.setRemaining(ending.gasLeft);
      if (ending.kind === "out-of-gas") throw new OutOfGas(ending.gasLeft);
    }
    return giveResults(type.results, results);
  }
}

function guestOf({ memory }: Instance): Guest {
  return {
    bytes: () => memory.peek(0, memory.size),
    write: (address, bytes) => memory.write(address, bytes),
    grow: () => void (memory.canGrow(1) && memory.grow(1)),
  };
}

function globalWords({ globals }: Instance): string {
  return globals.map(({ words }) => showWords(words)).join(", ");
}

/** The state of an instance. */
export function observe(instance: Instance): Observation {
  const { memory, globals, tables, program } = instance;
  const { data, elements } = program.module;
  return {
    portable: {
      globals: globals.map(({ type, words }) => showValues([type.type], words)).join("\n"),
      tables: tables.map((table) => showWords(table.elements)).join("\n"),
    },
    exact: {
      "bits of globals": globalWords(instance),
      "sizes of data segments": data.map((_, index) => instance.dataSegment(index).length).join(),
      "sizes of element segments": elements.map((_, index) => instance.elementSegment(index).length).join(),
      "size of the view": `${memory.view.byteLength}`,
    },
    memory: memory.peek(0, memory.size),
  };
}
