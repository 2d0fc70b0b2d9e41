import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { Random } from "../../../src/shapes/random.ts";
import { replay, type Comparison } from "../compare.ts";
import type { Draft } from "./draft.ts";
import { draftImports, draftTokens } from "./host-calls.ts";
import { record } from "./oracle.ts";
import { draftPrograms } from "./programs.ts";

export const KINDS: Readonly<Record<string, (random: Random) => Draft>> = {
  programs: draftPrograms,
  imports: draftImports,
  tokens: draftTokens,
};

/** The kind and the seed decide the scenario. */
export async function compare(kind: string, seed: number): Promise<Comparison> {
  const { modules, ...scenario } = KINDS[kind](new Random(seed));
  const folder = mkdtempSync(path.join(tmpdir(), `tollway-ontology-${kind}-${seed}-`));
  const file = path.join(folder, "scenario.json");
  for (const [name, bytes] of Object.entries(modules)) writeFileSync(path.join(folder, name), bytes);
  const outcomes = await record(file, { chain: "ontology", ...scenario });
  const differences = await replay(file);
  if (differences.length === 0) rmSync(folder, { recursive: true });
  return { outcomes, unanswered: [], differences, file };
}
