// The imports of fuzzed modules. They do the same for our engines and for V8.
import type { FunctionType, Module, ValueType } from "../src/decode/index.ts";
import { Exit, trap, Trap, type Word } from "../src/machine/index.ts";
import { randomNumber } from "./numbers.ts";
import { showValues } from "./observation.ts";
import { Random } from "./random.ts";
import type { Setup } from "./setup.ts";

/** A call of one of the module's functions. */
export interface Call {
  readonly index: number;
  readonly words: readonly Word[];
}

/** The instance that calls the host. */
export interface Guest {
  /** All of its memory, for reading. */
  bytes(): Uint8Array;
  write(address: number, bytes: Uint8Array): void;
  /** Adds a page if it can. */
  grow(): void;
}

const MOST_NESTED_CALLS = 3;
const MOST_GROWN_BYTES = 4 * 65_536;
const ACCESS_BYTES = 8;

export function randomWords(random: Random, types: readonly ValueType[]): Word[] {
  return types.flatMap((type): Word[] => {
    if (type === "funcref") return [null];
    return type === "externref" ? [random.pick([null, "red", "green"]) as Word] : randomNumber(random, type);
  });
}

export function exportedFunctions(module: Module): { name: string; index: number }[] {
  return [...module.exports.values()].filter(({ kind }) => kind === "function");
}

/** Whether our engines get this import as a nesting host function. */
export function isNesting(name: string): boolean {
  return /^(nest|task|call-export)/.test(name);
}

/** The host for one call from outside, and all that it nests. It logs every call, and answers with random values. */
export class Host {
  readonly log: string[] = [];
  private readonly random: Random;
  private nestedCalls = 0;

  constructor(
    private readonly module: Module,
    private readonly setup: Setup,
  ) {
    this.random = new Random(setup.seed);
  }

  answer(name: string, type: FunctionType, words: readonly Word[], guest: Guest): Word[] {
    this.log.push(`${name} ${showValues(type.parameters, words)}`);
    const argument = type.parameters[0] === "i32" ? (words[0] as number) >>> 0 : 0;
    if (name === "peek" || name === "poke") this.access(name, argument, guest);
    if (name === "grow" && !this.setup.isolated && guest.bytes().length < MOST_GROWN_BYTES) guest.grow();
    if (name === "fail" && this.random.chance(0.15)) trap("failed on request");
    if (name === "fail" && this.random.chance(0.15)) throw new Exit(argument);
    return randomWords(this.random, type.results);
  }

  /** The call that an import makes back into the module, if any. */
  nestedCall(name: string): Call | undefined {
    const functions = name === "nest" || name === "call-export" ? exportedFunctions(this.module) : [];
    if (functions.length === 0 || this.nestedCalls++ >= MOST_NESTED_CALLS) return undefined;
    const { index } = this.random.pick(functions);
    return { index, words: randomWords(this.random, this.module.functions[index].type.parameters) };
  }

  private access(name: string, argument: number, guest: Guest): void {
    const bytes = guest.bytes();
    const address = argument % 8 === 0 ? argument % (bytes.length + 1) : argument % 64;
    if (address + ACCESS_BYTES > bytes.length) throw new Trap("memory");
    if (name === "peek") this.log.push(`${bytes.length} bytes: ${bytes.subarray(address, address + ACCESS_BYTES)}`);
    else guest.write(address, new Uint8Array(ACCESS_BYTES).fill(this.random.word()));
  }
}

/** The value of an imported global. An i32 is small, since it may be a segment's offset. */
export function importedGlobalWords(type: ValueType, index: number): Word[] {
  return type === "i32" ? [index % 2] : randomWords(new Random(index), [type]);
}
