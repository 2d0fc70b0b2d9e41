import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Command } from "commander";
import { InputError, messageOf } from "../../common/errors.ts";
import { sha256HexOfText } from "../../common/hash.ts";
import type { JsonObject } from "../../common/json.ts";
import { printable } from "../../common/text.ts";
import { engineNamed } from "../../engines/index.ts";
import { addExamples, wholeOption } from "../../terminal/options.ts";
import { EXIT, paint, print } from "../../terminal/output.ts";
import { detailLine, grouped } from "../../terminal/receipt-text.ts";
import { Fuzzer, replayOf, type Finding, type Target } from "../../tools/calls/fuzz/index.ts";
import { readContract, takeModule } from "../module-input.ts";

interface FuzzOptions {
  readonly chain?: string;
  readonly abi?: string;
  readonly set?: JsonObject;
  readonly calls: number;
  readonly seed: number;
  readonly gasLimit?: number;
  readonly out: string;
  readonly json?: boolean;
}

type Reported = Omit<Finding, "moves"> & { readonly scenario: string };

/** A large module carries a language's runtime, such as Go's, in which an ordinary call costs millions. */
const DEFAULT_GAS = { base: 10_000_000, perByte: 10 };

export function define(command: Command): void {
  takeModule(command)
    .addOption(wholeOption("--calls <count>", "how many calls to make", 1000))
    .addOption(wholeOption("--seed <number>", "the same seed gives the same calls", 1))
    .addOption(wholeOption("--gas-limit <gas>", "for each call (default: 10,000,000, and 10 a byte of the module)"))
    .option("--out <folder>", "where the scenarios that replay findings go", "findings")
    .option("--json", "print one JSON object")
    .action(fuzz);
  addExamples(command, "tollway fuzz examples/token/token.wasm.v1 --calls 5000 --seed 7");
}

async function fuzz(file: string, options: FuzzOptions): Promise<void> {
  const { calls, seed, json } = options;
  const { definition, code, abi } = await readContract(file, options);
  const gasLimit = options.gasLimit ?? DEFAULT_GAS.base + DEFAULT_GAS.perByte * code.length;
  const target = { definition, code, abi, own: options.set ?? {}, gasLimit, engine: engineNamed("both") };
  const fuzzer = new Fuzzer(target, seed);
  const findings: Reported[] = [];
  for (const finding of fuzzer.run(calls)) {
    const { kind, place, message } = finding;
    const scenario = save(finding, target, file, options);
    findings.push({ kind, place, message, scenario });
    process.exitCode = EXIT.failure;
    const details = [...detailLine("cause", message), ...detailLine("replay", scenario)];
    if (!json) await print([`${paint("red", kind)} in ${printable(place)}`, ...details].join("\n"));
  }
  const outcomes = Object.fromEntries([...fuzzer.outcomes].sort());
  if (json) return print(JSON.stringify({ chain: definition.name, seed, calls, outcomes, findings }));
  for (const [place, counts] of Object.entries(outcomes)) {
    const tally = Object.entries(counts).map(([outcome, count]) => `${grouped(count)} ${outcome}`);
    await print(`${printable(place).padEnd(32)} ${tally.join(", ")}`);
  }
  await print(`\n${grouped(calls)} calls on ${definition.name} with seed ${seed}. Findings: ${findings.length}`);
}

/** A file is named for its contents, so that no run overwrites another's finding. */
function save(finding: Finding, target: Target, file: string, { out, abi }: FuzzOptions): string {
  const relative = (name: string): string => path.relative(out, name).replaceAll("\\", "/");
  const text = replayOf(finding, target, { deploy: relative(file), abi: abi && relative(abi) });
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
