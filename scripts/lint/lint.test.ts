import path from "node:path";
import { ESLint } from "eslint";
import { expect, it } from "vitest";

const cwd = path.join(import.meta.dirname, "../..");
const linter = new ESLint({ cwd });

async function complaints(file, text) {
  const [{ messages }] = await linter.lintText(`${text}\n`, { filePath: path.join(cwd, "src", file) });
  return messages.filter(({ ruleId }) => ruleId?.startsWith("tollway/")).map(({ message }) => message);
}

it.each([
  ["decode/a.ts", "../meter/index.ts", /a later layer/],
  ["interpret/a.ts", "../codegen/index.ts", /know nothing of codegen/],
  ["state/a.ts", "../engines/index.ts", /know nothing of engines/],
  ["host/waves/a.ts", "../govm/index.ts", /knows no other/],
  ["host/waves/a.ts", "../index.ts", /knows no other/],
  ["tools/a.ts", "../host/waves/index.ts", /host\/waves/],
  ["tools/a.ts", "../host/index.ts", /a later layer/],
  ["backend/a.ts", "../host/index.ts", /a later layer/],
  ["chain/a.ts", "node:fs", /runs in a browser/],
  ["chain/a.ts", "../state/disk/index.ts", /runs in a browser/],
  ["host/waves/a.ts", "./node/index.ts", /runs in a browser/],
  ["index.ts", "./entry/backend.ts", /runs in a browser/],
  ["cli/a.ts", "../index.ts", /cannot import index/],
  ["backend/a.ts", "../chain/ledger.ts", /through chain\/index.ts/],
  ["cli/a.ts", "../host/concordium/flows/run.ts", /through host\/concordium\/flows\/index.ts/],
  ["node.ts", "./backend/chain.ts", /through backend\/index.ts/],
  ["chain/ledger.ts", "./index.ts", /circle of imports: chain\/index.ts, chain\/ledger.ts/],
  ["chain/ledger.ts", "./chain.ts", /circle of imports: chain\/chain.ts, chain\/world.ts, chain\/ledger.ts/],
])("refuses in %s an import of %s", async (file, target, reason) => {
  expect(await complaints(file, `import "${target}";`)).toContainEqual(expect.stringMatching(reason));
});

it.each([
  ["chain/a.ts", 'export const name = "waves";'],
  ["backend/a.ts", "export const isGovm = true;"],
  ["tools/a.ts", "// As Ontology does."],
  ["tools/concordium/a.ts", ""],
])("refuses a chain's name in %s: %s", async (file, text) => {
  expect(await complaints(file, text)).toEqual([expect.stringMatching(/belongs in host\//)]);
});

it.each([
  ["engines/a.ts", "../codegen/index.ts"],
  ["cli/a.ts", "../host/waves/index.ts"],
  ["host/waves/node/a.ts", "../../../backend/node/index.ts"],
  ["host/waves/node/a.ts", "../host.ts"],
  ["backend/a.ts", "../state/disk/index.ts"],
  ["backend/a.ts", "node:fs"],
])("admits in %s an import of %s", async (file, target) => {
  expect(await complaints(file, `import "${target}";`)).toEqual([]);
});
