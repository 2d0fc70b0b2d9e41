import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { filesBeside, readLocalFile } from "../../src/files/local/index.ts";
import { BUILT_IN_CHAINS } from "../../src/host/index.ts";
import { openChain, play, readScenario } from "../../src/scenario/index.ts";
import { Random } from "../../src/shapes/random.ts";
import { ACCOUNTS, type Draft, type DraftStep } from "./draft.ts";
import { draftHostCalls, draftState } from "./host-calls.ts";
import { draftMutants } from "./mutants.ts";
import { draftNestedCalls } from "./nested-calls.ts";
import { draftPrograms } from "./programs.ts";

const ORACLE = path.join(import.meta.dirname, "../oracle/concordium/run");
const ENGINES = ["auto", "jit", "interpreter"] as const;

export const KINDS: Readonly<Record<string, (random: Random) => Draft>> = {
  programs: draftPrograms,
  state: draftState,
  "host-calls": draftHostCalls,
  "nested-calls": draftNestedCalls,
  mutants: draftMutants,
};

export interface Comparison {
  /** The oracle's, for each step that it answered. */
  readonly outcomes: readonly string[];
  /** Why the oracle had no answer, for each step that was taken out. */
  readonly unanswered: readonly string[];
  /** Empty if both engines agree with the oracle. */
  readonly differences: readonly string[];
  /** Holds the oracle's answers as expectations. It is kept only if there are differences. */
  readonly file: string;
}

/** The kind and the seed decide the scenario. */
export async function compare(kind: string, seed: number): Promise<Comparison> {
  const draft = KINDS[kind](new Random(seed));
  const folder = mkdtempSync(path.join(tmpdir(), `tollway-${kind}-${seed}-`));
  const file = path.join(folder, "scenario.json");
  for (const [name, bytes] of Object.entries(draft.modules)) writeFileSync(path.join(folder, name), bytes);
  const { steps, receipts, unanswered } = askOracle(draft, file);
  // Messages are each side's own words, and `actions` is not a field of Tollway's receipts.
  const expectations = receipts.map(({ message, actions, ...fields }) => fields);
  writeScenario(
    file,
    draft,
    steps.map((step, index) => ({ ...step, expect: expectations[index] })),
  );
  const differences = await replay(file);
  if (differences.length === 0) rmSync(folder, { recursive: true });
  return { outcomes: receipts.map(({ outcome }) => String(outcome ?? "open")), unanswered, differences, file };
}

function askOracle(draft: Draft, file: string): { steps: DraftStep[]; receipts: DraftStep[]; unanswered: string[] } {
  const steps = [...draft.steps];
  const unanswered: string[] = [];
  for (;;) {
    writeScenario(file, draft, steps);
    const { status, stdout, stderr, error } = spawnSync(ORACLE, [file], { encoding: "utf8", maxBuffer: 2 ** 28 });
    if (status === 0)
      return {
        steps,
        unanswered,
        receipts: stdout
          .trim()
          .split("\n")
          .map((line) => JSON.parse(line)),
      };
    const [, index, reason] =
      /^step (\d+): (the testing library departs|no module is called)/m.exec(stderr ?? "") ?? [];
    if (!reason) throw new Error(`the oracle cannot play ${file}: ${error?.message ?? stderr}`);
    steps.splice(Number(index), 1);
    unanswered.push(reason);
  }
}

function writeScenario(file: string, { protocol, time }: Draft, steps: readonly DraftStep[]): void {
  const accounts = Object.fromEntries(ACCOUNTS.map((name) => [name, { balance: "1000000000000000" }]));
  writeFileSync(file, JSON.stringify({ chain: "concordium", protocol, time, accounts, steps }, undefined, 1));
}

/** Gives the first step at which each engine differs, since later ones build on it. */
export async function replay(file: string): Promise<string[]> {
  const scenario = await readScenario(file, readLocalFile(file), filesBeside(file), BUILT_IN_CHAINS);
  return ENGINES.flatMap((engine) => {
    try {
      for (const { step, mismatches } of play(scenario, openChain(scenario, { engine }))) {
        if (mismatches.length > 0) return mismatches.map(({ message }) => `${engine}, step ${step.index}: ${message}`);
      }
      return [];
    } catch (error) {
      return [`${engine}: ${error instanceof Error ? error.stack : error}`];
    }
  });
}
