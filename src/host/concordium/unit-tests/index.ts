import { InputError } from "../../../common/errors.ts";
import { sha256Hex } from "../../../common/hash.ts";
import { quote } from "../../../common/text.ts";
import { functionName } from "../../../decode/index.ts";
import { invoke, programs, type Ending } from "../../../engines/index.ts";
import { runTask, type Engine, type Program, type Rules } from "../../../machine/index.ts";
import { keepName, type Demangle } from "../../../tools/demangle/index.ts";
import { bareWasm } from "../../../tools/modules/check/index.ts";
import { rulesFor } from "../wasm/index.ts";
import { linkTestHost, TestContext } from "./imports.ts";
import { SmallRng } from "./small-rng.ts";

export interface TestOptions {
  readonly engine: Engine;
  /** Of `get_random`, for each test afresh. */
  readonly seed: bigint;
  /** For each test. The chain's own test runner has none, and never stops an endless loop. */
  readonly gasLimit: number;
  readonly demangle?: Demangle;
}

export interface TestResult {
  readonly name: string;
  readonly passed: boolean;
  readonly message?: string;
  /** `file:line:column`, where the test reported the failure itself. */
  readonly place?: string;
  /** The functions that were running at a trap, innermost first. */
  readonly stack?: readonly string[];
  /** What `debug_print` was given. */
  readonly output: readonly string[];
  readonly usesRandom: boolean;
}

const TEST_PREFIX = "concordium_test ";
/** The most that the engines hold. The chain's own test runner sets no limit. */
const CALL_DEPTH = 16_383;

const PROTOCOL_6 = rulesFor({ version: 1, costs: 0, signExtension: true, globalOffsets: false, copyBudget: false });
const RULES: Rules = {
  ...PROTOCOL_6,
  key: `${PROTOCOL_6.key} unit tests`,
  limits: { ...PROTOCOL_6.limits, callDepth: CALL_DEPTH },
};

/** A module built with concordium-std's feature `wasm-test`. */
export class UnitTests {
  /** In order. */
  readonly names: readonly string[];
  private readonly program: Program;

  /** @throws InputError if the module is not valid. */
  constructor(code: Uint8Array) {
    const wasm = bareWasm(code);
    this.program = programs.load(RULES, sha256Hex(wasm), () => new Uint8Array(wasm));
    refuseRepeatedImports(this.program);
    this.names = [...this.program.module.exports.values()]
      .filter(({ kind, name }) => kind === "function" && name.startsWith(TEST_PREFIX))
      .map(({ name }) => name.slice(TEST_PREFIX.length))
      .sort();
  }

  /** Runs one test, on fresh memory and an empty state. */
  run(name: string, options: TestOptions): TestResult {
    const context = new TestContext(new SmallRng(options.seed));
    const failure = this.failureOf(name, context, options);
    return { name, passed: !failure, ...failure, output: context.output, usesRandom: context.usesRandom };
  }

  private failureOf(name: string, context: TestContext, options: TestOptions): Partial<TestResult> | undefined {
    const instance = programs.acquire(this.program, linkTestHost, context);
    try {
      const test = instance.function(this.program.module.exports.get(TEST_PREFIX + name)?.index as number);
      if (test.type.parameters.length > 0) return { message: "a test must take no parameters" };
      return this.explain(runTask(invoke(options.engine, test, [], options.gasLimit)), options);
    } finally {
      programs.release(instance);
    }
  }

  private explain(ending: Ending, { gasLimit, demangle = keepName }: TestOptions): Partial<TestResult> | undefined {
    switch (ending.kind) {
      case "returned":
        return undefined;
      case "out-of-gas":
        return { message: `it did not end within ${gasLimit} gas. If it is no endless loop, raise the limit` };
      case "exited": {
        const [, place, message] = /^(.*?:\d+:\d+): (.*)$/s.exec(String(ending.value)) ?? [];
        return { message, place };
      }
      case "trapped": {
        const nameOf = (index: number) => demangle(functionName(this.program.module, index) ?? `function ${index}`);
        return { message: ending.trap.message, stack: ending.trap.stack.map(nameOf) };
      }
    }
  }
}

function refuseRepeatedImports({ module }: Program): void {
  const seen = new Set<string>();
  for (const { module: from, name } of module.imports) {
    const key = JSON.stringify([from, name]);
    if (seen.has(key)) throw new InputError(`the module imports ${quote(name)} twice, which Concordium refuses`);
    seen.add(key);
  }
}
