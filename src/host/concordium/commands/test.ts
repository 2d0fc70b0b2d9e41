import { randomBytes } from "node:crypto";
import type { Command } from "commander";
import { wholeNumber } from "../../../chain/index.ts";
import { InputError, within } from "../../../common/errors.ts";
import { printable, quote, suggest } from "../../../common/text.ts";
import { engineNamed, type EngineName } from "../../../engines/index.ts";
import { UnitTests, type TestResult } from "../unit-tests/index.ts";
import { printJson } from "../../../terminal/json-output.ts";
import { readModule } from "../../../files/local/index.ts";
import { loadDemangler } from "../../../tools/demangle/local/index.ts";
import { addExamples, engineOption, wholeOption } from "../../../terminal/options.ts";
import { EXIT, paint, print } from "../../../terminal/output.ts";
import { detailLine } from "../../../terminal/receipt-text.ts";

interface TestCommandOptions {
  readonly engine: EngineName;
  readonly filter: string;
  readonly seed?: string;
  readonly gasLimit: number;
  readonly json?: boolean;
}

const LARGEST_SEED = 2n ** 64n - 1n;
const SHOWN_FRAMES = 12;

export function define(command: Command): void {
  command
    .argument("<module>", "a module built with the feature concordium-std/wasm-test")
    .option("-t, --filter <text>", "run only the tests with this in their name", "")
    .option("--seed <number>", "for get_random (default: a new one, which a failure shows)")
    .addOption(wholeOption("--gas-limit <gas>", "for each test, to stop an endless loop", 100_000_000_000))
    .addOption(engineOption())
    .option("--json", "print one JSON object")
    .action(test);
  addExamples(command, "tollway test target/wasm32v1-none/release/contract.wasm --seed 7");
}

async function test(file: string, { engine, filter, gasLimit, json, ...given }: TestCommandOptions): Promise<void> {
  const seed = wholeNumber(given.seed ?? randomBytes(8).readBigUInt64LE(), "--seed", LARGEST_SEED);
  const code = await readModule(file);
  const tests = within(file, () => new UnitTests(code));
  const names = within(file, () => choose(tests.names, filter));
  const options = { engine: engineNamed(engine), seed, gasLimit, demangle: await loadDemangler() };
  const results: TestResult[] = [];
  for (const name of names) {
    const result = tests.run(name, options);
    results.push(result);
    if (!result.passed) process.exitCode = EXIT.failure;
    if (!json) await print(describe(result, seed).join("\n"));
  }
  const passed = results.filter((result) => result.passed).length;
  const failed = results.length - passed;
  if (json) await printJson({ passed, failed, seed: String(seed), tests: results });
  else await print(`\n${paint(failed > 0 ? "red" : "green", `${passed} passed, ${failed} failed`)}`);
}

function choose(names: readonly string[], filter: string): string[] {
  if (names.length === 0) {
    throw new InputError("it holds no unit tests. Build it with --features concordium-std/wasm-test");
  }
  const chosen = names.filter((name) => name.includes(filter));
  if (chosen.length === 0) throw new InputError(`no test has ${quote(filter)} in its name.${suggest(filter, names)}`);
  return chosen;
}

function describe(
  { name, passed, message, place, stack = [], output, usesRandom }: TestResult,
  seed: bigint,
): string[] {
  const lines = (label: string, text = ""): string[] =>
    text.split("\n").flatMap((line, index) => detailLine(index === 0 ? label : "", line));
  return [
    `${passed ? paint("green", "ok  ") : paint("red", "FAIL")} ${printable(name)}`,
    ...output.flatMap((text) => lines("debug", text)),
    ...lines("cause", message),
    ...detailLine("at", place),
    ...stack.slice(0, SHOWN_FRAMES).flatMap((frame) => detailLine("in", frame)),
    ...detailLine("replay", !passed && usesRandom ? `--seed ${seed}` : undefined),
  ];
}
