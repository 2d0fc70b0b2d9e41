import { execFile } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "vitest";
import { HOSTILE } from "./testing/hostile.ts";

const SCRIPT = path.join(import.meta.dirname, "testing", "run-hostile.ts");
const RUNS = ["interpreter", "jit", "auto"].flatMap((engine) => [[engine], [engine, "--stack-size=200"]]);
let reports;

beforeAll(async () => {
  const run = async ([engine, ...flags]) => {
    const words = ["--max-old-space-size=512", ...flags, "--import", "tsx", SCRIPT, engine];
    return JSON.parse((await promisify(execFile)(process.execPath, words, { maxBuffer: 2 ** 24 })).stdout);
  };
  reports = await Promise.all(RUNS.map(run));
}, 300_000);

test.each(Object.keys(HOSTILE))("%s: the same under a 512 MB heap on any engine and stack, cold and warm", (title) => {
  const { cold } = reports[0][title];
  const expected = HOSTILE[title].calls.map(([, result]) =>
    typeof result === "string"
      ? { outcome: "trapped", message: expect.stringContaining(result) }
      : { outcome: "success", results: [result] },
  );
  expect(cold).toMatchObject(expected);
  reports.forEach((report, index) => expect(report[title], RUNS[index].join(" ")).toEqual({ cold, warm: cold }));
});
