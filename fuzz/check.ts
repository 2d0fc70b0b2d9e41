import { createContext, Script } from "node:vm";
import { examineModule, ModuleError } from "../src/decode/index.ts";
import type { Engine } from "../src/machine/index.ts";
import { RULE_SETS } from "./rules.ts";
import { rulesOf, translatorOf, type Setup } from "./setup.ts";
import { Difference, runTrial, type Tally } from "./trial.ts";

export interface Case {
  readonly bytes: Uint8Array;
  readonly setup: Setup;
}

export interface CheckOptions {
  readonly tally?: Tally;
  /** Stands in for the translator. */
  readonly engine?: Engine;
  /** A check that takes longer has found a hang. */
  readonly timeoutMs?: number;
}

/** Only a script can be stopped from outside, so the work is called from one. */
const RUN_WORK = new Script("work()");
const watched = createContext({});

/** Says what went wrong: a difference, a crash or a hang. Up to its first colon, that is the kind of failure. */
export function checkCase({ bytes, setup }: Case, options: CheckOptions = {}): string | undefined {
  const { tally = () => {}, engine, timeoutMs = 30_000 } = options;
  try {
    if (RULE_SETS[setup.rules].followsSpecification && !isValid(bytes, setup)) return void tally("modules refused");
    watched.work = () => runTrial(bytes, setup, engine ?? translatorOf(setup), tally);
    RUN_WORK.runInContext(watched, { timeout: timeoutMs, displayErrors: false });
    return void tally(`modules run under ${setup.rules}`);
  } catch (error) {
    if (error instanceof ModuleError) return void tally(`modules refused by ${setup.rules}`);
    if (error instanceof Difference) return error.message;
    const { code, name, stack } = Object(error);
    if (code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return `a hang: no end after ${timeoutMs} ms`;
    return `a crash with ${name}: ${stack ?? error}`;
  }
}

/** V8 may accept more than we do only where we name a limit, or a proposal after Wasm 2.0. */
function isValid(bytes: Uint8Array, setup: Setup): boolean {
  const { problems } = examineModule(bytes, rulesOf(setup));
  if (problems.some(({ kind }) => kind === "limit" || kind === "feature")) return false;
  const isAccepted = problems.length === 0;
  if (WebAssembly.validate(bytes as BufferSource) === isAccepted) return isAccepted;
  throw new Difference(
    isAccepted ? `V8 refuses what we accept: ${v8Refusal(bytes)}` : `V8 accepts what we refuse: ${problems[0].message}`,
  );
}

function v8Refusal(bytes: Uint8Array): string {
  try {
    new WebAssembly.Module(bytes as BufferSource);
    return "it gives no reason";
  } catch (error) {
    return (error as Error).message;
  }
}
