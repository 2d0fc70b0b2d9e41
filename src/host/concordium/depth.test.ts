import { execFileSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";

test("384 contracts of 1,024 frames each, and any chain of V0 sends, need no JavaScript stack", () => {
  const script = path.join(import.meta.dirname, "testing/deepest.ts");
  const output = execFileSync(process.execPath, ["--stack-size=200", "--import", "tsx", script], { encoding: "utf8" });
  expect(JSON.parse(output)).toEqual({
    translated: ["success", 384],
    interpreted: ["success", 384],
    tooDeep: ["trapped", 0],
    beforeTheLimit: ["success", 385],
    sends: ["success", 7000],
  });
}, 120_000);
