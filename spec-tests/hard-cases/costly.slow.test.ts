import { execFile } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "vitest";
import { COSTLY } from "./testing/costly.ts";

const SCRIPT = path.join(import.meta.dirname, "testing", "run-costly.ts");
let report;

beforeAll(async () => {
  const words = ["--max-old-space-size=256", "--import", "tsx", SCRIPT];
  report = JSON.parse((await promisify(execFile)(process.execPath, words)).stdout);
}, 300_000);

test.each(Object.keys(COSTLY))("%s: the chain's gas, in a heap of 256 MB and with no needless translation", (title) => {
  expect(report[title]).toMatchObject({ outcome: "success", gas: COSTLY[title].gas });
  if (!COSTLY[title].translates) expect(report[title].compiledCharacters).toBeLessThan(10_000);
});
