import { readdirSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { createChain, verifyStore } from "../entry/backend.ts";
import { filesBeside, readLocalFile } from "../files/local/index.ts";
import { BUILT_IN_CHAINS, CHAINS } from "../host/index.ts";
import { openChain, openChainWith, play, readScenario } from "../scenario/index.ts";
import { freshFolders } from "../state/disk/testing/folders.ts";
import { BackendChain } from "./index.ts";
import { killWriters } from "./testing/kills.ts";
import { callOneByOne, fieldsOf, randomBlock, rowsOf, WORKLOADS } from "./testing/workloads.ts";

const VECTORS = path.join(import.meta.dirname, "../../spec-tests/vectors");
const fresh = freshFolders();

async function receiptsOf(scenario, options) {
  const chain = openChainWith(
    scenario,
    (definition, settings) => new BackendChain(definition, { ...settings, ...options }),
  );
  const receipts = Array.from(play(scenario, chain), ({ json }) => json);
  await chain.close();
  return receipts;
}

describe.each(Object.keys(CHAINS))("%s", (name) => {
  const files = readdirSync(path.join(VECTORS, name)).filter((file) => file.endsWith(".json"));

  test.each(files)("%s goes the same on two threads, on disk, and reopened between steps", async (base) => {
    const file = path.join(VECTORS, name, base);
    const scenario = await readScenario(file, readLocalFile(file), filesBeside(file), BUILT_IN_CHAINS);
    const expected = Array.from(play(scenario, openChain(scenario)), ({ json }) => json);
    expect(await receiptsOf(scenario, { workers: 2, forceWorkers: true })).toEqual(expected);
    expect(await receiptsOf(scenario, { db: fresh() })).toEqual(expected);
    const db = fresh();
    for (const [index, step] of scenario.steps.entries()) {
      expect(await receiptsOf({ ...scenario, steps: [step] }, { db })).toEqual([expected[index]]);
    }
    expect(verifyStore(db).problems).toEqual([]);
  });
});

const places = Object.keys(CHAINS).flatMap((name) => [
  [name, "in memory"],
  [name, "on disk"],
]);

test.each(places)("random blocks of %s on eight threads, %s, go as single calls do", async (name, place) => {
  const common = { chain: name, accounts: WORKLOADS[name].accounts };
  const serial = createChain(common);
  const chain = createChain({
    ...common,
    workers: 8,
    forceWorkers: true,
    db: place === "on disk" ? fresh() : undefined,
  });
  const blocks = [0, 10, 30, 50, 80, 100].map((conflicts) => randomBlock(name, 1000 + conflicts, 150, conflicts));
  for (const block of [WORKLOADS[name].first, ...blocks]) {
    expect(chain.executeBlock(block).map(fieldsOf)).toEqual(callOneByOne(serial, block).map(fieldsOf));
    expect(rowsOf(chain)).toEqual(rowsOf(serial));
  }
  expect(chain.scheduler.counts.workers).toBeGreaterThan(0);
  await chain.close();
});

test("writers that are killed leave whole blocks, with all that they reported", async () => {
  expect(await killWriters(8, 2)).toBeGreaterThanOrEqual(7);
});
