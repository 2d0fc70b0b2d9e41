import type { Command } from "commander";
import { stringifyJson, type JsonObject } from "../../common/json.ts";
import type { EngineName } from "../../runtime/index.ts";
import { filesBeside, readLocalFile } from "../../tools/files/local.ts";
import { openChain, play, readScenario, ReceiptWriter } from "../../tools/scenario/index.ts";
import type { PlayedStep, Scenario } from "../../tools/scenario/index.ts";
import { addExamples, engineOption } from "../options.ts";
import { EXIT, paint, print, printError } from "../output.ts";
import { describeStep, detailLine, grouped } from "../receipt-text.ts";

interface RunOptions {
  readonly engine: EngineName;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .argument("<file>", "the scenario")
    .addOption(engineOption())
    .option("--json", "print one receipt a line")
    .action(run);
  addExamples(command, "tollway run examples/token/scenario.json");
}

async function run(file: string, { engine, json }: RunOptions): Promise<void> {
  const scenario = await readScenario(file, readLocalFile(file), filesBeside(file));
  const chain = openChain(scenario, { engine });
  let balances = new ReceiptWriter(chain).balances();
  let failed = 0;
  for (const played of play(scenario, chain)) {
    if (played.mismatches.length > 0) [failed, process.exitCode] = [failed + 1, EXIT.failure];
    await (json ? printAsJson(scenario, played) : printAsText(played, balances));
    balances = played.json.balances as JsonObject;
  }
  if (!json) await print(`\n${summary(scenario, failed)}`);
}

async function printAsJson({ file }: Scenario, { step, json, mismatches }: PlayedStep): Promise<void> {
  await print(stringifyJson(json));
  for (const { path, message } of mismatches) {
    printError(`${file.placeOf(["steps", step.index, "expect", ...path])}: step ${step.index}: ${message}`);
  }
}

function printAsText(played: PlayedStep, balancesBefore: JsonObject): Promise<void> {
  const mismatches = played.mismatches.flatMap(({ message }) => detailLine("MISMATCH", message, "red"));
  return print([...describeStep(played, balancesBefore), ...mismatches].join("\n"));
}

function summary({ steps }: Scenario, failed: number): string {
  const expected = steps.filter((step) => step.expect).length;
  const played = `${grouped(steps.length)} ${steps.length === 1 ? "step" : "steps"}`;
  if (expected === 0) return played;
  const verdict = `${grouped(expected - failed)} as expected${failed > 0 ? `, ${grouped(failed)} not` : ""}`;
  return `${played}: ${paint(failed > 0 ? "red" : "green", verdict)}`;
}
