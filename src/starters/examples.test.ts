import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../cli/testing/tollway.ts";
import { copyExamples } from "./index.ts";

const occupied = scratchFolder()("file", "");

test("writing the examples again keeps what a user has changed", () => {
  const [folder, scenario] = [path.join(occupied, "../examples"), path.join("token", "scenario.json")];
  expect(copyExamples(folder).written).toContain(scenario);
  writeFileSync(path.join(folder, scenario), "mine");
  expect(copyExamples(folder)).toEqual({ written: [], kept: [scenario] });
  expect(readFileSync(path.join(folder, scenario), "utf8")).toBe("mine");
  expect(() => copyExamples(occupied)).toThrow("cannot write in");
});
