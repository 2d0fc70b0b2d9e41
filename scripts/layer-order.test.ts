import path from "node:path";
import { ESLint } from "eslint";
import { expect, it } from "vitest";

const cwd = path.join(import.meta.dirname, "..");
const linter = new ESLint({ cwd });

async function complaints(file, target) {
  const [{ messages }] = await linter.lintText(`import "${target}";\n`, { filePath: path.join(cwd, "src", file) });
  return messages.filter(({ ruleId }) => ruleId === "tollway/layer-order").map(({ message }) => message);
}

it.each([
  ["decode/a.ts", "../meter/index.ts", /a later layer/],
  ["interpret/a.ts", "../codegen/index.ts", /know nothing of codegen/],
  ["state/a.ts", "../runtime/index.ts", /know nothing of runtime/],
  ["host/waves/a.ts", "../govm/index.ts", /host\/govm/],
  ["tools/a.ts", "../host/waves/index.ts", /host\/waves/],
  ["chain/a.ts", "node:fs", /runs in a browser/],
  ["chain/a.ts", "../state/disk/index.ts", /runs in a browser/],
  ["cli/a.ts", "../index.ts", /cannot import index/],
])("refuses in %s an import of %s", async (file, target, reason) => {
  expect(await complaints(file, target)).toEqual([expect.stringMatching(reason)]);
});

it.each([
  ["runtime/a.ts", "../codegen/index.ts"],
  ["tools/a.ts", "../host/index.ts"],
  ["tools/waves/a.ts", "../../host/waves/index.ts"],
  ["backend/a.ts", "node:fs"],
])("admits in %s an import of %s", async (file, target) => {
  expect(await complaints(file, target)).toEqual([]);
});
