import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setFlagsFromString } from "node:v8";
import { Command, InvalidArgumentError } from "commander";
import { Campaign } from "./campaign.ts";
import { checkCase } from "./check.ts";
import { shrink } from "./shrink.ts";
import { readCase } from "./text.ts";

const SHRINK_SECONDS = 20;
const PROGRAMS_PER_BINARYEN_MODULE = 2_000;
/** After this many programs, an operator that has not run is a gap in the generator. */
const PROGRAMS_FOR_COVERAGE = 3_000;

// These modules are too small to gain from V8's compiling on other threads.
setFlagsFromString("--wasm-num-compilation-tasks=0");

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

const options = new Command("npm run fuzz --")
  .description("Compares the translator, the tiers, the interpreter and V8 on random modules.")
  .option("--seed <number>", "the same seed gives the same modules", wholeNumber, 1)
  .option("--programs <count>", "valid modules from our generator", wholeNumber, 5_000)
  .option("--binaryen <count>", "valid modules from Binaryen's (default: one for 2,000 programs)", wholeNumber)
  .option("--mutants <count>", "mutated binaries", wholeNumber, 20_000)
  .option("--seconds <count>", "stop after this long", wholeNumber)
  .option("--failures <count>", "stop after this many failures", wholeNumber, 1)
  .option("--out <folder>", "where shrunk failures go", "fuzz/failures")
  .option("--replay <file>", "check one such file, and do nothing else")
  .parse()
  .opts();

function replay(file: string): boolean {
  const failure = checkCase(readCase(readFileSync(file, "utf8")));
  console.log(failure ?? `${file} passes`);
  return failure === undefined;
}

function fuzz(): boolean {
  const { seed, programs, mutants, seconds = Infinity } = options;
  const binaryen = options.binaryen ?? Math.ceil(programs / PROGRAMS_PER_BINARYEN_MODULE);
  const campaign = new Campaign({ seed, programs, binaryen, mutants, seconds });
  let failures = 0;
  for (const failure of campaign.failures()) {
    const file = path.join(options.out, `${failure.name}.wat`);
    console.error(`${file}: ${failure.message}`);
    mkdirSync(options.out, { recursive: true });
    writeFileSync(file, shrink(failure, failure.message, SHRINK_SECONDS));
    if (++failures >= options.failures) break;
  }
  for (const name of [...campaign.counts.keys()].sort())
    console.log(`${`${campaign.counts.get(name)}`.padStart(9)} ${name}`);
  const unreached = [...campaign.coverage.unreached];
  if (programs > 0)
    console.log(unreached.length === 0 ? "Every operator ran." : `Operators that never ran: ${unreached.join(" ")}`);
  const { user, system } = process.cpuUsage();
  console.log(`${failures} failed, with seed ${seed}, in ${Math.round((user + system) / 1e6)} s of processor time.`);
  return failures === 0 && (unreached.length === 0 || (campaign.counts.get("programs") ?? 0) < PROGRAMS_FOR_COVERAGE);
}

if (!(options.replay ? replay(options.replay) : fuzz())) process.exitCode = 1;
