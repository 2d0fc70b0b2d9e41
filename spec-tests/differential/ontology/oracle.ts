import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseJson, stringifyJson } from "../../../src/common/json.ts";
import { assemble } from "../../../src/files/assemble.ts";
import type { DraftStep } from "../draft.ts";

const ORACLE = path.join(import.meta.dirname, "../../oracle/ontology/run");

export interface Recording {
  readonly [setting: string]: unknown;
  readonly steps: readonly DraftStep[];
}

/** Writes a scenario with the node's answers as its expectations, and gives their outcomes. Its modules lie by `file`. */
export async function record(file: string, scenario: Recording): Promise<string[]> {
  const receipts = await ask(path.dirname(file), scenario);
  // Messages are each side's own words, and `steps` is not a field of Tollway's receipts.
  const expectations = receipts.map(({ step, message, steps, ...fields }) => fields);
  const { steps, ...settings } = scenario;
  const lines = steps.map((step, index) => stringifyJson({ ...step, expect: expectations[index] }));
  writeFileSync(file, `${stringifyJson(settings).slice(0, -1)},"steps":[\n${lines.join(",\n")}\n]}\n`);
  return receipts.map(({ outcome }) => String(outcome));
}

/** The oracle reads only binary modules, so it plays a copy of the scenario that has them. */
async function ask(moduleFolder: string, scenario: Recording): Promise<DraftStep[]> {
  const folder = mkdtempSync(path.join(tmpdir(), "tollway-ontology-oracle-"));
  try {
    const steps = [];
    for (const [index, step] of scenario.steps.entries()) {
      const deploy = typeof step.deploy === "string" ? path.join(moduleFolder, step.deploy) : undefined;
      const bytes = deploy?.endsWith(".wat")
        ? await assemble(readFileSync(deploy, "utf8"))
        : deploy && readFileSync(deploy);
      if (bytes) writeFileSync(path.join(folder, `${index}.wasm`), bytes);
      steps.push({ ...step, deploy: deploy && `${index}.wasm` });
    }
    const file = path.join(folder, "scenario.json");
    writeFileSync(file, stringifyJson({ ...scenario, steps }));
    const { status, stdout, stderr, error } = spawnSync(ORACLE, [file], { encoding: "utf8", maxBuffer: 2 ** 28 });
    if (status !== 0) throw new Error(`the oracle cannot play the scenario: ${error?.message ?? stderr}`);
    return stdout
      .trim()
      .split("\n")
      .map((line) => parseJson(line) as DraftStep);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
