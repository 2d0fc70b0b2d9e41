import { decodeModule, ModuleError } from "../../src/decode/index.ts";
import {
  Callable,
  Global,
  Instance,
  LinkError,
  Program,
  runTask,
  Trap,
  type Engine,
  type External,
  type Rules,
  type TrapKind,
  type Word,
} from "../../src/machine/index.ts";
import { invoke } from "../../src/engines/index.ts";
import type { Action, Command } from "./commands.ts";
import { spectestModule } from "./spectest.ts";
import { matches, wordsOf } from "./values.ts";

/** Enough to pay for a copy of 2^32 table elements, which the suite expects to trap. */
const GAS_LIMIT = 2 ** 40;

/** By the suite's message. */
const TRAP_KINDS: Readonly<Record<string, TrapKind>> = {
  unreachable: "unreachable",
  "out of bounds memory access": "memory",
  "out of bounds table access": "table",
  "undefined element": "table",
  "uninitialized element": "null-function",
  "indirect call type mismatch": "signature",
  "integer divide by zero": "divide-by-zero",
  "integer overflow": "overflow",
  "invalid conversion to integer": "conversion",
  "call stack exhausted": "call-depth",
};

/** Plays the commands of one script in order. */
export class Player {
  /** By the last command. */
  gasUsed = 0;
  /** The latest is under `undefined` as well. */
  private readonly instances = new Map<string | undefined, Instance>();
  private readonly registered = new Map<string, (name: string) => External | undefined>();

  constructor(
    private readonly engine: Engine,
    private readonly rules: Rules,
  ) {
    const spectest = spectestModule();
    this.registered.set("spectest", (name) => spectest.get(name));
  }

  /** Says what is wrong, or nothing if the command passes. */
  play(command: Command): string | undefined {
    this.gasUsed = 0;
    try {
      return this.attempt(command);
    } catch (error) {
      if (isExpected(error, command)) return undefined;
      return error instanceof Trap ? `trapped: ${error.message}` : String(error);
    }
  }

  private attempt(command: Command): string | undefined {
    switch (command.type) {
      case "module": {
        this.instances.delete(undefined);
        const instance = this.instantiate(command.base64);
        return void this.instances.set(undefined, instance).set(command.name, instance);
      }
      case "register": {
        const instance = this.instanceNamed(command.name);
        return void this.registered.set(command.as, (name) => instance.exported(name));
      }
      case "action":
        return void this.perform(command.action);
      case "assert_return": {
        const words = this.perform(command.action);
        if (matches(command.expected, words)) return undefined;
        return `gave the words [${words.map(String)}], not ${JSON.stringify(command.expected)}`;
      }
      case "assert_trap":
      case "assert_exhaustion":
        this.perform(command.action);
        return `returned, but should trap with "${command.text}"`;
      case "assert_invalid":
      case "assert_malformed":
        decodeModule(bytesOf(command.base64), this.rules);
        return `accepted a module with "${command.text}"`;
      case "assert_unlinkable":
      case "assert_uninstantiable":
        this.instantiate(command.base64);
        return `instantiated a module with "${command.text}"`;
      default:
        return "the command is not known";
    }
  }

  private instantiate(base64: string): Instance {
    const program = new Program(decodeModule(bytesOf(base64), this.rules), this.rules, "");
    const instance = new Instance(program, ({ module, name }) => this.registered.get(module)?.(name));
    if (program.module.start !== undefined) this.call(instance.function(program.module.start), []);
    return instance;
  }

  private perform({ type, module, field, args = [] }: Action): readonly Word[] {
    const exported = this.instanceNamed(module).exported(field);
    if (type === "get" && exported instanceof Global) return exported.words;
    if (type === "invoke" && exported instanceof Callable) return this.call(exported, args.flatMap(wordsOf));
    throw new Error(`there is no export ${JSON.stringify(field)} to ${type}`);
  }

  private call(callee: Callable, words: readonly Word[]): readonly Word[] {
    const ending = runTask(invoke(this.engine, callee, words, GAS_LIMIT));
    this.gasUsed = GAS_LIMIT - ending.gasLeft;
    if (ending.kind === "returned") return ending.results;
    throw ending.kind === "trapped" ? ending.trap : new Error(`the call ended as ${ending.kind}`);
  }

  private instanceNamed(name: string | undefined): Instance {
    const instance = this.instances.get(name);
    if (!instance) throw new Error("the command's module has not been instantiated");
    return instance;
  }
}

function isExpected(error: unknown, command: Command): boolean {
  switch (command.type) {
    case "assert_invalid":
    case "assert_malformed":
      return error instanceof ModuleError;
    case "assert_unlinkable":
      return error instanceof LinkError;
    case "assert_trap":
    case "assert_exhaustion":
    case "assert_uninstantiable":
      return error instanceof Trap && error.kind === TRAP_KINDS[command.text.replace(/ \d+$/, "")];
    default:
      return false;
  }
}

function bytesOf(base64: string): Uint8Array {
  return new Uint8Array(Buffer.from(base64, "base64"));
}
