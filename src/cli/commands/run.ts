import type { Command } from "commander";
import { BackendChain, threadCount } from "../../backend/index.ts";
import type { Chain } from "../../chain/index.ts";
import type { EngineName } from "../../engines/index.ts";
import { filesBeside, readLocalFile } from "../../files/local/index.ts";
import { openChainWith, play, readScenario } from "../../scenario/index.ts";
import type { Detail, PlayedStep, Scenario } from "../../scenario/index.ts";
import { printJson } from "../../terminal/json-output.ts";
import { addExamples, engineOption } from "../../terminal/options.ts";
import { EXIT, paint, print, printError } from "../../terminal/output.ts";
import { ProgressLine } from "../../terminal/progress.ts";
import { describeStep, detailLine, grouped } from "../../terminal/receipt-text.ts";
import { chainOption, chainsOfScenario } from "../chains.ts";
import { addViewOptions, RunViews, type ViewOptions } from "../run-views.ts";
import { loadTranslations, translationOption } from "../translations.ts";

interface RunOptions extends ViewOptions {
  readonly engine: EngineName;
  readonly chain?: string;
  readonly allowChainModule?: boolean;
  readonly json?: boolean;
  readonly changes?: boolean;
  readonly db?: string;
  readonly workers?: number;
  readonly translation?: string[];
}

export function define(command: Command): void {
  command
    .argument("<file>", "the scenario")
    .addOption(engineOption())
    .option("--db <folder>", "keep the chain in a folder or at a postgres:// URL, and carry on from what is there")
    .option("--workers <count>", "run calls on up to this many threads", (count) => threadCount(count, "--workers"))
    .addOption(translationOption())
    .addOption(chainOption())
    .option("--allow-chain-module", "let the scenario name the module of its chain, whose code is then run")
    .option("--json", "print one receipt a line")
    .option("--changes", "as --json, with only the balances and storage that changed")
    .action(run);
  addViewOptions(command);
  addExamples(
    command,
    "tollway run examples/token/scenario.json --trace --report report.html",
    "tollway run --db chain-data --workers 4 busy-day.json",
  );
}

async function run(file: string, given: RunOptions): Promise<void> {
  const { engine, json, changes, db, workers } = given;
  const views = await RunViews.open(given);
  const scenario = await readScenario(file, readLocalFile(file), filesBeside(file), chainsOfScenario(file, given));
  await loadTranslations(given.translation);
  const options = { engine, db, workers, ...views.settingsFor(scenario.definition) };
  const chain = openChainWith(
    scenario,
    (definition, settings) => new BackendChain(definition, { ...settings, ...options }),
  );
  const progress = ProgressLine.forTerminal(scenario.steps);
  try {
    views.attach(chain, scenario);
    await playAndPrint(scenario, chain, changes ? "changes" : json ? "all" : "none", views, progress);
    views.finish(file);
  } finally {
    progress?.clear();
    await chain.close();
  }
}

async function playAndPrint(
  scenario: Scenario,
  chain: Chain,
  detail: Detail,
  views: RunViews,
  progress?: ProgressLine,
): Promise<void> {
  const json = detail !== "none";
  let failed = 0;
  for (const played of play(scenario, chain, progress?.note, detail)) {
    if (process.stdout.isTTY || played.mismatches.length > 0) progress?.clear();
    if (played.mismatches.length > 0) [failed, process.exitCode] = [failed + 1, EXIT.failure];
    views.add(played);
    await (json ? printAsJson(scenario, played, views) : printAsText(played, views));
  }
  progress?.clear();
  if (!json) await print(`\n${summary(scenario, failed)}`);
}

async function printAsJson({ file }: Scenario, played: PlayedStep, views: RunViews): Promise<void> {
  const { step, mismatches } = played;
  await printJson(views.json(played));
  for (const { path, message } of mismatches) {
    printError(`${file.placeOf(["steps", step.index, "expect", ...path])}: step ${step.index}: ${message}`);
  }
}

function printAsText(played: PlayedStep, views: RunViews): Promise<void> {
  const mismatches = played.mismatches.flatMap(({ message }) => detailLine("MISMATCH", message, "red"));
  return print([...describeStep(played), ...views.lines(played), ...mismatches].join("\n"));
}

function summary({ steps }: Scenario, failed: number): string {
  const expected = steps.filter((step) => step.expect).length;
  const played = `${grouped(steps.length)} ${steps.length === 1 ? "step" : "steps"}`;
  if (expected === 0) return played;
  const verdict = `${grouped(expected - failed)} as expected${failed > 0 ? `, ${grouped(failed)} not` : ""}`;
  return `${played}: ${paint(failed > 0 ? "red" : "green", verdict)}`;
}
