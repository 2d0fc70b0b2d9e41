// Usage: npm run bench:run. Shows how the time of `tollway run` grows with its input. It needs `npm run build` first.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

const ROOT = path.join(import.meta.dirname, "..", "..");
const MAIN = path.resolve(process.env.TOLLWAY_DIST ?? path.join(ROOT, "dist"), "cli", "main.js");
const ROUNDS = Number(process.env.ROUNDS ?? 3);
const SMALL = Number(process.env.SIZE ?? 500);
const folder = mkdtempSync(path.join(tmpdir(), "tollway-bench-run-"));

const example = (file: string): string => path.join(ROOT, "examples", file);
const times = <Item>(length: number, make: (index: number) => Item): Item[] =>
  Array.from({ length }, (_, at) => make(at));
const COUNTER = {
  deploy: example("waves-counter/counter.wasm"),
  abi: example("waves-counter/counter.json"),
  as: "code",
};
const START = [COUNTER, { init: "code", as: "counter" }];
const increment = (shard: number) => ({ call: "counter", entry: "increment_1", args: { shard: `${shard}` } });
const waves = (steps: object[], accounts: object = { alice: {} }) => ({ chain: "waves", accounts, steps });

const SCENARIOS: Record<string, (size: number) => object> = {
  accounts: (size) =>
    waves(
      [...START, ...times(size, (at) => ({ ...increment(0), sender: `a${at}`, amount: 1 }))],
      Object.fromEntries(times(size, (at) => [`a${at}`, { balance: 10 }])),
    ),
  instances: (size) => waves([COUNTER, ...times(size, (at) => ({ init: "code", as: `c${at}` }))]),
  keys: (size) => waves([...START, ...times(size, increment)]),
  steps: (size) => waves([...START, ...times(size, () => increment(0))]),
};

function fileOf(name: string, scenario: object): string {
  const file = path.join(folder, `${name}.json`);
  writeFileSync(file, JSON.stringify(scenario));
  return file;
}

function secondsOf(words: readonly string[]): number {
  const start = performance.now();
  const { status } = spawnSync(process.execPath, [MAIN, "run", ...words], { stdio: ["ignore", "ignore", "inherit"] });
  if (status !== 0) throw new Error(`tollway run ${words.join(" ")} failed`);
  return (performance.now() - start) / 1000;
}

/** Runs the two in turn, as text and with --changes, and prints the ratio of their median times. */
function compare(what: string, sides: string[][], target: number): void {
  for (const flags of [[], ["--changes"]]) {
    const rounds = times(ROUNDS, () => sides.map((words) => secondsOf([...words, ...flags])));
    const [small, large] = [0, 1].map((side) => rounds.map((round) => round[side]).sort((a, b) => a - b)[ROUNDS >> 1]);
    const figures = `${large.toFixed(2)} s against ${small.toFixed(2)} s`;
    console.log(`${what}, ${flags[0] ?? "text"}: ${(large / small).toFixed(2)} times (target ${target}), ${figures}`);
  }
}

try {
  for (const [name, make] of Object.entries(SCENARIOS)) {
    const sides = [SMALL, 10 * SMALL].map((size) => [fileOf(`${name}-${size}`, make(size))]);
    compare(`${10 * SMALL} ${name} against ${SMALL}`, sides, 12);
  }
  const calls = fileOf("calls", waves(times(41, increment)));
  const sides = [300, 30_000].map((keys) => {
    const store = ["--db", path.join(folder, `store-${keys}`)];
    secondsOf([fileOf("fill", SCENARIOS.keys(keys)), ...store]);
    return [calls, ...store];
  });
  compare("41 calls on a store of 30,000 keys against 300", sides, 2);
} finally {
  rmSync(folder, { recursive: true });
}
