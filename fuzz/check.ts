import { createContext, Script } from "node:vm";
import { examineModule, ModuleError } from "../src/decode/index.ts";
import type { TierOptions } from "../src/engines/index.ts";
import type { Engine } from "../src/machine/index.ts";
import { RULE_SETS } from "./rules.ts";
import { rulesOf, translatorOf, type Setup } from "./setup.ts";
import { randomlyTiered } from "./tiers.ts";
import { Difference, runTrial, type Tally } from "./trial.ts";

export interface Case {
  readonly bytes: Uint8Array;
  readonly setup: Setup;
}

export interface CheckOptions {
  readonly tally?: Tally;
  /** Stands in for the translator. */
  readonly engine?: Engine;
  /** Stands between the tiers. */
  readonly intercept?: TierOptions["intercept"];
  /** A check that takes longer has found a hang. */
  readonly timeoutMs?: number;
}

/** Only a script can be stopped from outside, so the work is called from one. */
const RUN_WORK = new Script("work()");
const watched = createContext({});

/** Says what went wrong: a difference, a crash or a hang. Up to its first colon, that is the kind of failure. */
export function checkCase(example: Case, options: CheckOptions = {}): string | undefined {
  return checkCases([example], options)[0];
}

/** Each watch starts a thread, so many cases share one. */
export function checkCases(cases: readonly Case[], options: CheckOptions): (string | undefined)[] {
  const { timeoutMs = 15_000 } = options;
  const failures: (string | undefined)[] = [];
  watched.work = () => {
    while (failures.length < cases.length) failures.push(checkUnwatched(cases[failures.length], options));
  };
  while (failures.length < cases.length) {
    const first = failures.length;
    try {
      RUN_WORK.runInContext(watched, { timeout: timeoutMs });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      // A later case has not had the whole time, so it gets another go.
      if (failures.length === first) failures.push(`a hang: no end after ${timeoutMs} ms`);
    }
  }
  return failures;
}

function checkUnwatched({ bytes, setup }: Case, options: CheckOptions): string | undefined {
  const { tally = () => {}, engine, intercept } = options;
  try {
    if (RULE_SETS[setup.rules].plainSchedule && !isValid(bytes, setup)) return void tally("modules refused");
    const subjects = {
      "the translator": engine ?? translatorOf(setup),
      "the tiered engine": randomlyTiered(setup, tally, intercept),
    };
    runTrial(bytes, setup, subjects, tally);
    return void tally(`modules run under ${setup.rules}`);
  } catch (error) {
    if (error instanceof ModuleError) return void tally(`modules refused by ${setup.rules}`);
    if (error instanceof Difference) return error.message;
    const { name, stack } = Object(error);
    return `a crash with ${name}: ${stack ?? error}`;
  }
}

/** V8 may accept more than we do only where we name a limit, or a proposal after Wasm 2.0. */
function isValid(bytes: Uint8Array, setup: Setup): boolean {
  const { problems } = examineModule(bytes, rulesOf(setup));
  if (problems.some(({ kind }) => kind === "limit" || kind === "feature")) return false;
  if (problems.some(({ message }) => isPaddedType(bytes, message) || isWrappedCount(bytes, message))) return false;
  const isAccepted = problems.length === 0;
  if (WebAssembly.validate(bytes as BufferSource) === isAccepted) return isAccepted;
  throw new Difference(
    isAccepted ? `V8 refuses what we accept: ${v8Refusal(bytes)}` : `V8 accepts what we refuse: ${problems[0].message}`,
  );
}

/** A type must be one byte. After `block` and `ref.null`, V8 also takes it padded, as a negative number. */
function isPaddedType(bytes: Uint8Array, message: string): boolean {
  const position = /at byte (0x\w+): (a block's type is out of range|0x[c-f]. is not a known type)/.exec(message)?.[1];
  return position !== undefined && bytes.subarray(Number(position)).find((byte) => byte < 0x80) === 0x7f;
}

/** Of the number of types after a typed `select`, V8 looks only at the lowest eight bits. */
function isWrappedCount(bytes: Uint8Array, message: string): boolean {
  const position = /at byte (0x\w+): select takes exactly one type/.exec(message)?.[1];
  return position !== undefined && bytes[Number(position) + 1] === 0x81 && bytes[Number(position) + 2] % 2 === 0;
}

function v8Refusal(bytes: Uint8Array): string {
  try {
    new WebAssembly.Module(bytes as BufferSource);
    return "it gives no reason";
  } catch (error) {
    return (error as Error).message;
  }
}
