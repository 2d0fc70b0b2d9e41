import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import type { Chain, Receipt } from "../src/chain/index.ts";
import { engineNamed, type EngineName } from "../src/engines/index.ts";
import { filesBeside, readLocalFile } from "../src/files/local/index.ts";
import { BUILT_IN_CHAINS } from "../src/host/index.ts";
import { openChain, play, prepare, readScenario, type Scenario } from "../src/scenario/index.ts";

export type StepJson = Record<string, unknown>;

let scratchFolder: string | undefined;
let scratchFiles = 0;

/** Writes a file that is removed when the process ends. */
export function scratchFile(extension: string, contents: string | Uint8Array): string {
  if (!scratchFolder) {
    const folder = (scratchFolder = mkdtempSync(path.join(tmpdir(), "tollway-bench-")));
    process.on("exit", () => rmSync(folder, { recursive: true }));
  }
  const file = path.join(scratchFolder, `${scratchFiles++}.${extension}`);
  writeFileSync(file, contents);
  return file;
}

/** Writes a scenario that has other steps than that in `file`, and no expectations. */
export function editScenario(file: string, edit: (steps: StepJson[]) => StepJson[]): string {
  const scenario = JSON.parse(readFileSync(file, "utf8"));
  const beside = (name: unknown): unknown => (typeof name === "string" ? path.resolve(path.dirname(file), name) : name);
  const steps = edit(scenario.steps).map(({ expect, ...step }): StepJson => {
    return { ...step, deploy: beside(step.deploy), abi: beside(step.abi), source: undefined };
  });
  return scratchFile("json", JSON.stringify({ ...scenario, steps }));
}

export interface LastStep {
  readonly chain: Chain;
  /** The whole transaction: execution, fee, commit, state hash and receipt. */
  readonly run: () => Receipt;
}

export function scenarioIn(file: string): Promise<Scenario> {
  return readScenario(file, readLocalFile(file), filesBeside(file), BUILT_IN_CHAINS);
}

/** Plays all of a scenario but its last step. The interpreter would take too long over that, so it only takes over. */
export async function upToLastStep(file: string, engine: EngineName): Promise<LastStep> {
  const scenario = await scenarioIn(file);
  const chain = openChain(scenario, { engine: engine === "interpreter" ? "jit" : engine });
  const earlier = { ...scenario, steps: scenario.steps.slice(0, -1) };
  for (const { step, mismatches } of play(earlier, chain)) {
    if (mismatches.length > 0) throw new Error(`step ${step.index} of ${file}: ${mismatches[0].message}`);
  }
  const transaction = prepare(chain, scenario.steps[earlier.steps.length]);
  chain.world.engine = engineNamed(engine);
  return { chain, run: () => chain.execute(transaction) };
}
