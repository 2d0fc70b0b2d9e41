import type { Command } from "commander";
import { InputError } from "../../common/errors.ts";
import { quote, suggest } from "../../common/text.ts";
import type { EngineName } from "../../engines/index.ts";
import { moduleFromFile } from "../../files/index.ts";
import { readLocalFile } from "../../files/local/index.ts";
import { DEFAULT_GAS_LIMIT } from "../../meter/index.ts";
import { checkArgumentCount, createRuntime, refusal, type RunResult, type WasmModule } from "../../runtime/index.ts";
import { addExamples, engineOption, wholeOption } from "../../terminal/options.ts";
import { EXIT, print } from "../../terminal/output.ts";
import { describeOutcome, detailLine } from "../../terminal/receipt-text.ts";
import { formatValue, isNumeral, parseValue } from "../wasm-values.ts";

interface ExecOptions {
  readonly engine: EngineName;
  readonly gasLimit: number;
  readonly json?: boolean;
}

type Report = Omit<RunResult, "results"> & { readonly results: readonly unknown[] };

export function define(command: Command): void {
  command
    .argument("<module>", "Wasm, Wasm text, hex or Base64")
    .argument("<export>", "the function to run")
    .argument("[args...]", "numbers, such as 7, -0x10, 1.5e3, nan or -inf")
    .addOption(engineOption())
    .addOption(wholeOption("--gas-limit <gas>", "the most gas that it may use", DEFAULT_GAS_LIMIT))
    .option("--json", "print one JSON object")
    // Commander takes -inf and -0x10 for flags, so this command looks for unknown flags itself.
    .allowUnknownOption()
    .action(exec);
  addExamples(command, "tollway exec math.wat add 40 -2 --gas-limit 1000");
}

async function exec(
  file: string,
  name: string,
  words: string[],
  options: ExecOptions,
  command: Command,
): Promise<void> {
  const args = withoutFlags(command, [file, name, ...words]).slice(2);
  const module = await load(file, readLocalFile(file), options.engine);
  const report = "outcome" in module ? module : run(module, name, args, options.gasLimit);
  const { outcome, results, gas, message } = report;
  if (outcome !== "success") process.exitCode = EXIT.failure;
  if (options.json) return print(JSON.stringify({ outcome, results, gas: String(gas), message }));
  const details = [...detailLine("results", results.join(" ")), ...detailLine("cause", message)];
  return print([describeOutcome({ outcome, gas }), ...details].join("\n"));
}

function withoutFlags(command: Command, words: string[]): string[] {
  const isEscaped = (word: string): boolean => {
    const escape = process.argv.indexOf("--");
    return escape >= 0 && process.argv.includes(word, escape + 1);
  };
  const rest = words.filter((word) => word !== "--");
  const flag = rest.find((word) => /^-./.test(word) && !isNumeral(word) && !isEscaped(word));
  if (flag === undefined) return rest;
  const known = command.options.flatMap(({ long }) => long ?? []);
  throw new InputError(`unknown option ${quote(flag)}.${suggest(flag, known)}`);
}

async function load(file: string, bytes: Uint8Array, engine: EngineName): Promise<WasmModule | RunResult> {
  try {
    return createRuntime({ engine }).load(await moduleFromFile(file, bytes));
  } catch (error) {
    if (error instanceof InputError) return refusal(error.message);
    throw error;
  }
}

function run(module: WasmModule, name: string, words: readonly string[], gasLimit: number): Report {
  const type = module.typeOf(name);
  if (!type) return module.call(name);
  checkArgumentCount(type, words.length, quote(name));
  const args = type.parameters.map((each, index) => parseValue(each, words[index], `argument ${index + 1}`));
  const result = module.call(name, args, { gasLimit });
  return { ...result, results: result.results.map((value, index) => formatValue(type.results[index], value)) };
}
