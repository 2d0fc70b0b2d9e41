import { execFile } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { HOARDS } from "./testing/hoards.ts";

const SCRIPT = path.join(import.meta.dirname, "testing", "run-hoards.ts");

const TITLES = Object.keys(HOARDS);
const reachesLimit = (title) => HOARDS[title].ending.message !== undefined;

test.each([
  [
    "that gas ends keep less than 256 MB at an eighth of the default limit",
    8,
    256,
    TITLES.filter((title) => !reachesLimit(title)),
  ],
  ["that a limit of Tollway's ends keep less than 1 GB", 1, 1024, TITLES.filter(reachesLimit)],
])("hoards %s", { timeout: 900_000 }, async (_, divisor, megabytes, titles) => {
  const words = [`--max-old-space-size=${megabytes}`, "--import", "tsx", SCRIPT, String(divisor), ...titles];
  const { stdout } = await promisify(execFile)(process.execPath, words);
  const wanted = titles.map((title) => {
    const { outcome, message } = HOARDS[title].ending;
    return { title, outcome, ...(message && { message: expect.stringMatching(message) }) };
  });
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject(wanted);
});
