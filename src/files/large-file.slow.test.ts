import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { scratchFolder } from "../cli/testing/tollway.ts";

const write = scratchFolder();

test("a scenario of 120 MB in tiny steps is refused, within a heap of 1 GB", () => {
  const file = write("large.json", `{"chain": "waves", "steps": [${'{"wait":1},'.repeat(11_000_000)}]}`);
  const words = ["--max-old-space-size=1024", "dist/cli/main.js", "run", file];
  const { status, stderr } = spawnSync(process.execPath, words, { encoding: "utf8" });
  expect([status, stderr]).toEqual([2, expect.stringContaining("limit of 10,000,000 values")]);
});
