// Times `tollway --help` against a Node that does nothing. The target is a ratio of at most 2.
// Usage: npx tsx bench/start-up.ts [the built command, by default dist/cli/main.js]
import { execFileSync } from "node:child_process";

const ROUNDS = 31;
const TARGET_RATIO = 2;

const [command = "dist/cli/main.js"] = process.argv.slice(2);

function milliseconds(words: string[]): number {
  const start = performance.now();
  execFileSync(process.execPath, words, { stdio: "pipe" });
  return performance.now() - start;
}

function median(values: number[]): number {
  return values.toSorted((left, right) => left - right)[values.length >> 1];
}

// The two take turns, so that a busy machine slows both alike.
const rounds = Array.from({ length: ROUNDS }, () => ({
  bare: milliseconds(["--eval", "0"]),
  help: milliseconds([command, "--help"]),
}));
const bare = median(rounds.map((round) => round.bare));
const help = median(rounds.map((round) => round.help));
console.log(`bare Node ${bare.toFixed(1)} ms, tollway --help ${help.toFixed(1)} ms (medians of ${ROUNDS})`);
console.log(`ratio ${(help / bare).toFixed(2)}, target at most ${TARGET_RATIO}`);
