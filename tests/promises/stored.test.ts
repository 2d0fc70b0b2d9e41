import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { PROMISES, RELEASES, THIS_CHECKOUT } from "./testing/release.ts";
import { plain, SAMPLES, unpack } from "./testing/samples.ts";

const STORED = RELEASES.flatMap((release) => {
  const files = readdirSync(path.join(PROMISES, release)).filter((name) => name.endsWith(".gz"));
  return files.map((file) => [path.basename(file, ".gz"), release]);
});

/** Where the release gave new transactions the wrong gas, puts the chain's own figures in its place. */
function correct(expected, name, release) {
  const file = path.join(PROMISES, release, "corrections.json");
  const correction = existsSync(file) && JSON.parse(readFileSync(file, "utf8"))[name];
  if (!correction) return;
  for (const { receipts = [] } of expected) {
    receipts.forEach((receipt, index) => (receipt.gas = correction.gas[index] ?? receipt.gas));
  }
}

test("every kind of sample has been recorded", () => {
  expect(new Set(STORED.map(([name]) => name))).toEqual(new Set(Object.keys(SAMPLES)));
});

// A later release may add a field to what is seen, but may not drop or change one.
test.each(STORED)("the %s that release %s stored opens, and carries on as it did there", async (name, release) => {
  const folder = mkdtempSync(path.join(tmpdir(), "tollway-sample-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const expected = unpack(path.join(PROMISES, release, `${name}.gz`), folder);
  correct(expected, name, release);
  const { carryOn, withoutCorrected = (seen) => seen } = SAMPLES[name];
  const seen = plain(await carryOn(THIS_CHECKOUT, folder));
  expect(await withoutCorrected(seen)).toMatchObject(await withoutCorrected(expected));
});
