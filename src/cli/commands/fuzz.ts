import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Command } from "commander";
import { InputError, messageOf } from "../../common/errors.ts";
import { sha256HexOfText } from "../../common/hash.ts";
import type { JsonObject } from "../../common/json.ts";
import { printable } from "../../common/text.ts";
import { engineNamed } from "../../engines/index.ts";
import { filesBeside, readLocalFile } from "../../files/local/index.ts";
import { readScenario, withMovedPaths } from "../../scenario/index.ts";
import { addExamples, wholeOption } from "../../terminal/options.ts";
import { EXIT, paint, print } from "../../terminal/output.ts";
import { detailLine, grouped } from "../../terminal/receipt-text.ts";
import type { Finding } from "../../tools/calls/fuzz/index.ts";
import { Fuzzer, openingOf, type Target } from "../../tools/calls/fuzz/scenarios/index.ts";
import { chainsOfScenario } from "../chains.ts";
import { readContract, takeModule } from "../module-input.ts";

interface FuzzOptions {
  readonly chain?: string;
  readonly abi?: string;
  readonly set?: JsonObject;
  readonly from?: string;
  readonly allowChainModule?: boolean;
  readonly unguided?: boolean;
  readonly calls: number;
  readonly seed: number;
  readonly gasLimit?: number;
  readonly out: string;
  readonly json?: boolean;
}

type Reported = Omit<Finding, "moves"> & { readonly scenario: string };

export function define(command: Command): void {
  takeModule(command, "[module]")
    .option("--from <scenario>", "start where this scenario ends, and call all its instances, in place of a module")
    .option("--allow-chain-module", "let the scenario name the module of its chain, whose code is then run")
    .option("--unguided", "make each call from the schema alone, without coverage or the values that were seen")
    .addOption(wholeOption("--calls <count>", "how many calls to make", 1000))
    .addOption(wholeOption("--seed <number>", "the same seed gives the same calls", 1))
    .addOption(wholeOption("--gas-limit <gas>", "for each call (default: 10,000,000, and 10 a byte of the module)"))
    .option("--out <folder>", "where the scenarios that replay findings go", "findings")
    .option("--json", "print one JSON object")
    .action(fuzz);
  addExamples(
    command,
    "tollway fuzz examples/token/token.wasm.v1 --calls 5000 --seed 7",
    "tollway fuzz --from examples/token/scenario.json",
  );
}

/** Gives the target, and the scenario that leads to its start from the folder of the findings. */
async function readTarget(file: string | undefined, options: FuzzOptions): Promise<[Target, JsonObject]> {
  const { from, out, gasLimit, set: own = {}, unguided: isUnguided } = options;
  const common = { own, gasLimit, isUnguided, engine: engineNamed("both") };
  const relative = (name: string): string => path.relative(out, name).replaceAll("\\", "/");
  if (from === undefined) {
    if (file === undefined) throw new InputError("give a module, or a scenario with --from");
    const target = { ...common, ...(await readContract(file, options)) };
    return [target, openingOf(target, { deploy: relative(file), abi: options.abi && relative(options.abi) })];
  }
  if ((file ?? options.abi) !== undefined)
    throw new InputError("with --from, the scenario deploys the modules. Give none");
  const scenario = await readScenario(from, readLocalFile(from), filesBeside(from), chainsOfScenario(from, options));
  const opening = withMovedPaths(scenario, (name) =>
    relative(path.resolve(path.dirname(from), name.replaceAll("\\", "/"))),
  );
  return [{ ...common, definition: scenario.definition, scenario }, opening];
}

async function fuzz(file: string | undefined, options: FuzzOptions): Promise<void> {
  const { calls, seed, json } = options;
  const [target, opening] = await readTarget(file, options);
  const { name } = target.definition;
  const fuzzer = new Fuzzer(target, seed);
  const findings: Reported[] = [];
  for (const finding of fuzzer.run(calls)) {
    const { kind, place, message } = finding;
    const scenario = save(finding, fuzzer.replayOf(finding, opening), options.out);
    findings.push({ kind, place, message, scenario });
    process.exitCode = EXIT.failure;
    const details = [...detailLine("cause", message), ...detailLine("replay", scenario)];
    if (!json) await print([`${paint("red", kind)} in ${printable(place)}`, ...details].join("\n"));
  }
  const outcomes = Object.fromEntries([...fuzzer.outcomes].sort());
  const { segments } = fuzzer;
  if (json) return print(JSON.stringify({ chain: name, seed, calls, segments, outcomes, findings }));
  for (const [place, counts] of Object.entries(outcomes)) {
    const tally = Object.entries(counts).map(([outcome, count]) => `${grouped(count)} ${outcome}`);
    await print(`${printable(place).padEnd(32)} ${tally.join(", ")}`);
  }
  await print(
    `\n${grouped(calls)} calls on ${name} with seed ${seed} ran ${grouped(segments)} segments of code. Findings: ${findings.length}`,
  );
}

/** A file is named for its contents, so that no run overwrites another's finding. */
function save(finding: Finding, text: string, out: string): string {
  const place = finding.place.replace(/\W+/g, "-").slice(0, 60);
  const name = path.join(out, `${finding.kind}-${place}-${sha256HexOfText(text).slice(0, 8)}.json`);
  try {
    mkdirSync(out, { recursive: true });
    writeFileSync(name, text);
  } catch (error) {
    throw new InputError(printable(`cannot write ${name}: ${messageOf(error)}`));
  }
  return name;
}
