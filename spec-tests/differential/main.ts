import { Command, InvalidArgumentError, Option } from "commander";
import * as concordium from "./compare.ts";
import * as ontology from "./ontology/compare.ts";

const MOST_FAILURES = 5;
const CHAINS = { concordium, ontology };

const command = new Command("npm run test:oracle --")
  .description("Plays random scenarios on a chain's own code and on both engines, and compares the receipts.")
  .option("--seed <number>", "the seed of the first scenario; each further one adds 1", wholeNumber, Date.now())
  .option("--steps <number>", "stop once this many steps agree", wholeNumber, 20_000)
  .addOption(
    new Option("--chain <chain>", "the chain to compare with").choices(Object.keys(CHAINS)).default("concordium"),
  )
  .option("--kind <kind...>", "play only these kinds of scenario")
  .parse();
const options = command.opts<{ seed: number; steps: number; chain: keyof typeof CHAINS; kind?: string[] }>();

const { compare, KINDS } = CHAINS[options.chain];
const kinds = options.kind ?? Object.keys(KINDS);
if (kinds.some((kind) => !Object.hasOwn(KINDS, kind))) {
  command.error(`error: the kinds on ${options.chain} are ${Object.keys(KINDS).join(", ")}`);
}
const tally: Record<string, Record<string, number>> = {};
let agreed = 0;
let failures = 0;

console.log(`seed ${options.seed}`);
for (let round = 0; agreed < options.steps && failures < MOST_FAILURES; round++) {
  const [kind, seed] = [kinds[round % kinds.length], options.seed + round];
  const { outcomes, unanswered, differences, file } = await compare(kind, seed);
  if (differences.length > 0) {
    failures++;
    console.log(
      [`--kind ${kind} --seed ${seed} differs. Replay it with: tollway run ${file}`, ...differences].join("\n  "),
    );
    continue;
  }
  agreed += outcomes.length;
  const counts = (tally[kind] ??= {});
  for (const outcome of [...outcomes, ...unanswered.map(() => "taken out")])
    counts[outcome] = (counts[outcome] ?? 0) + 1;
}
console.table(tally);
console.log(`${agreed} steps agree; ${failures} scenarios differ`);
process.exitCode = failures > 0 ? 1 : 0;

function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}
