import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { chainsOfScenario } from "../src/cli/chains.ts";
import { filesBeside, readLocalFile } from "../src/files/local/index.ts";
import { CHAINS } from "../src/host/index.ts";
import { openChain, play, readScenario } from "../src/scenario/index.ts";

const ROOT = path.join(import.meta.dirname, "..");

function vectorsOf(chain) {
  const folder = `spec-tests/vectors/${chain}`;
  const names = readdirSync(path.join(ROOT, folder)).filter((name) => name.endsWith(".json"));
  return names.map((name) => `${folder}/${name}`);
}

function scenariosBelow(folder) {
  const below = readdirSync(path.join(ROOT, folder), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !["node_modules", "target"].includes(entry.name))
    .flatMap(({ name }) => scenariosBelow(`${folder}/${name}`));
  return existsSync(path.join(ROOT, folder, "scenario.json")) ? [`${folder}/scenario.json`, ...below] : below;
}

const SUITES = [
  ...Object.keys(CHAINS).map((chain) => [chain, vectorsOf(chain)]),
  ...["examples", "bench/programs"].map((folder) => [folder, scenariosBelow(folder)]),
];

describe.each(SUITES)("%s", (_suite, files) => {
  test("has scenarios", () => expect(files).not.toEqual([]));

  test.each(files)("%s goes as recorded, with the same receipts on each engine", async (name) => {
    const file = path.join(ROOT, name);
    const scenario = await readScenario(
      name,
      readLocalFile(file),
      filesBeside(file),
      chainsOfScenario(file, { allowChainModule: true }),
    );
    const [tiered, translated, interpreted] = ["auto", "jit", "interpreter"].map((engine) => {
      const played = [...play(scenario, openChain(scenario, { engine }))];
      const problems = played.flatMap(({ step, mismatches }) =>
        mismatches.map(({ message }) => `${engine}, step ${step.index}: ${message}`),
      );
      expect(problems).toEqual([]);
      return played.map(({ json }) => json);
    });
    expect(translated).toHaveLength(scenario.steps.length);
    expect(translated).toEqual(interpreted);
    expect(tiered).toEqual(interpreted);
  });
});
