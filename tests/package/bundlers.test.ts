// Bundles a program that uses the built package, with no flag but the platform and the format, and runs it elsewhere.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { buildSync } from "esbuild";
import { afterAll, describe, expect, test } from "vitest";

const ROOT = path.join(import.meta.dirname, "../..");
const scratch = mkdtempSync(path.join(tmpdir(), "tollway-bundle-"));
const project = path.join(scratch, "project");
mkdirSync(path.join(project, "node_modules"), { recursive: true });
symlinkSync(ROOT, path.join(project, "node_modules/tollway"));
afterAll(() => rmSync(scratch, { recursive: true }));

const program = (entry, more) => `
  import { readFileSync } from "node:fs";
  import { createChain } from "${entry}";
  const chain = createChain({ chain: "concordium", accounts: { alice: { balance: 10n ** 12n } } });
  chain.deploy(readFileSync(${JSON.stringify(path.join(ROOT, "examples/token/token.wasm.v1"))}), { as: "code" });
  console.log(chain.init("code", { args: { url: "", hash: { None: [] } } }).outcome);
  for (const options of ${JSON.stringify(more)}) {
    try { createChain({ chain: "waves", ...options }); } catch (error) { console.log(error.message); }
  }`;

function bundleAndRun(contents, format) {
  const outfile = path.join(scratch, `out/main.${format === "esm" ? "mjs" : "cjs"}`);
  const stdin = { contents, resolveDir: project };
  const { warnings } = buildSync({ stdin, bundle: true, platform: "node", format, outfile, logLevel: "silent" });
  const { stdout, stderr } = spawnSync(process.execPath, [outfile], { cwd: scratch, env: {}, encoding: "utf8" });
  expect(stderr).toBe("");
  return { warnings: warnings.map(({ text }) => text), lines: stdout.trim().split("\n") };
}

describe.each(["cjs", "esm"])("a bundle in the format %s", (format) => {
  test("runs a contract", () => {
    expect(bundleAndRun(program("tollway", []), format)).toEqual({ warnings: [], lines: ["success"] });
  });

  test("says which parts cannot be bundled, and what to do", () => {
    expect(bundleAndRun(program("tollway/node", [{ workers: 2 }, { db: "data" }]), format).lines).toEqual([
      "success",
      expect.stringMatching(/^the option workers needs .* --external:tollway/),
      expect.stringMatching(/a store on disk needs the package lmdb.* --external:tollway/),
    ]);
  });
});
