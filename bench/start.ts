// Times fresh processes of the built package: the first token transfer, and a Go contract's first call.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { Command } from "commander";
import { scratchFile } from "./scenarios.ts";
import { describeBound, describeSpread, inTurn } from "./spread.ts";
import { buildGoCounter } from "./workloads/counters.ts";
import { TOKEN_SCENARIO } from "./workloads/token.ts";

const { rounds, goRounds, dist, other } = new Command("npm run bench:start --")
  .option("--rounds <count>", "pairs of processes for the token", Number, 61)
  .option("--go-rounds <count>", "pairs of processes for the Go counter", Number, 9)
  .option("--dist <folder>", "the build to time", "dist")
  .option("--other <folder>", "the build whose jit the Go counter is held against (default: the same)")
  .parse()
  .opts<{ rounds: number; goRounds: number; dist: string; other?: string }>();

/** Writes a program that imports a build, as a user's would. */
function program(build: string, body: string): string[] {
  const text = `import { readFileSync } from "node:fs";
    import { createChain } from ${JSON.stringify(pathToFileURL(path.resolve(build, "index.js")).href)};
    const succeed = ({ outcome, message }) => { if (outcome !== "success") throw new Error(message); };
    ${body}`;
  return [scratchFile("mjs", text)];
}

function wholeProcess(words: string[]): number {
  const start = performance.now();
  execFileSync(process.execPath, words, { stdio: "pipe" });
  return performance.now() - start;
}

function asPrinted(words: string[]): number {
  return Number(execFileSync(process.execPath, words, { encoding: "utf8" }));
}

/** Runs two programs in alternating pairs, and prints the first's time as a multiple of the second's. */
function compare(
  sides: Record<string, string[]>,
  time: (words: string[]) => number,
  pairs: number,
  most: number,
): void {
  const runs = Object.entries(sides).map(([name, words]) => ({ name, words, times: [] as number[] }));
  for (let round = 0; round < pairs; round++) for (const run of inTurn(runs, round)) run.times.push(time(run.words));
  for (const { name, times } of runs)
    console.log(`  ${name.padEnd(44)}${describeSpread(times, (ms) => ms.toFixed(0))} ms`);
  const ratios = runs[0].times.map((ours, round) => ours / runs[1].times[round]);
  console.log(`  ${`Ratio, in ${pairs} pairs`.padEnd(44)}${describeBound(ratios, most)}`);
}

function timeToken(): void {
  const { accounts, steps } = JSON.parse(readFileSync(TOKEN_SCENARIO, "utf8"));
  const [init, mint, transfer] = [steps[1], steps[2], steps.at(-1)].map(({ argsHex }) => JSON.stringify(argsHex));
  const body = `const chain = createChain({ chain: "concordium", accounts: ${JSON.stringify(accounts)} });
    succeed(chain.deploy(readFileSync("examples/token/token.wasm.v1"), { as: "code" }));
    succeed(chain.init("code", { as: "token", argsHex: ${init} }));
    succeed(chain.call("token", "mint", { argsHex: ${mint} }));
    succeed(chain.call("token", "transfer", { argsHex: ${transfer} }));`;
  console.log("A whole process");
  compare(
    { "Import, deploy, init, mint and transfer": program(dist, body), 'node -e ""': ["-e", ""] },
    wholeProcess,
    rounds,
    4,
  );
}

function timeGoCounter(): void {
  const module = buildGoCounter();
  if (!module) return console.log("The Go counter is missing: it needs Go");
  const body = (options: object): string => `
    const chain = createChain({ chain: "govm", accounts: { alice: {} }, ...${JSON.stringify(options)} });
    succeed(chain.deploy(readFileSync(${JSON.stringify(module)}), { as: "code" }));
    const start = performance.now();
    succeed(chain.init("code", { as: "counter" }));
    succeed(chain.call("counter", "Initialize"));
    console.log(performance.now() - start);`;
  const theirs = program(other ?? dist, body({ engine: "jit" }));
  console.log("The Go counter's first call");
  compare(
    { "The default engine": program(dist, body({})), [`jit in ${other ?? dist}`]: theirs },
    asPrinted,
    goRounds,
    1 / 3,
  );
}

if (rounds > 0) timeToken();
if (goRounds > 0) timeGoCounter();
