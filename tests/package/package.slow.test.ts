// Installs HEAD as a user would. It works on a clone, so it sees only what is committed, and leaves dist/ alone.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";

const ROOT = path.join(import.meta.dirname, "../..");
const UNWANTED =
  /^(@concordium\/|@waves|ontology-|vitest|@vitest\/|vite$|jest|mocha|typescript|tsx|@?esbuild|binaryen|assemblyscript)/;
const QUICKLY = ["--prefer-offline", "--no-audit", "--no-fund"];

const scratch = mkdtempSync(path.join(tmpdir(), "tollway-package-"));
const clone = path.join(scratch, "clone");
let tarball;

function run(cwd, command, ...words) {
  // The variables of the npm script that runs this test would point a nested npm at this repository.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_)|VITEST)/.test(name)),
  );
  const { status, stdout, stderr, error } = spawnSync(command, words, { cwd, env, encoding: "utf8" });
  expect(status, `${command} ${words.join(" ")}\n${error ?? stdout + stderr}`).toBe(0);
  return stdout;
}

function install(name, source) {
  const folder = path.join(scratch, name);
  mkdirSync(folder);
  writeFileSync(path.join(folder, "package.json"), `{ "type": "module" }`);
  run(folder, "npm", "install", ...QUICKLY, source);
  return folder;
}

const tollway = (cwd, ...words) => run(cwd, path.join(cwd, "node_modules/.bin/tollway"), ...words);

beforeAll(() => {
  run(scratch, "git", "clone", "--quiet", ROOT, clone);
  run(clone, "npm", "ci", "--ignore-scripts", ...QUICKLY);
  tarball = path.join(clone, run(clone, "npm", "pack", "--silent").trim().split("\n").at(-1));
});
afterAll(() => rmSync(scratch, { recursive: true }));

describe.each([
  ["a tarball", () => tarball],
  ["a git URL", () => `git+${pathToFileURL(clone).href}`],
])("installed from %s", (name, source) => {
  let folder;
  beforeAll(() => {
    folder = install(name, source());
    cpSync(path.join(clone, "examples/token"), path.join(folder, "token"), { recursive: true });
  });

  test("the command plays a scenario, and reads a module", () => {
    expect(tollway(folder, "run", "token/scenario.json")).toMatch(/\d+ as expected\n$/);
    expect(tollway(folder, "disasm", "token/token.wasm.v1", "--function", "token.mint")).toContain(";; gas");
  });

  test("the library imports with its types, none of which dangles", () => {
    tollway(folder, "types", "token/token.wasm.v1", "--out", "token.ts");
    cpSync(path.join(import.meta.dirname, "testing/user.ts"), path.join(folder, "user.ts"));
    const compilerOptions = { strict: true, skipLibCheck: false, module: "NodeNext", target: "ES2022", types: [] };
    writeFileSync(path.join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["user.ts"] }));
    run(folder, process.execPath, path.join(clone, "node_modules/typescript/bin/tsc"));
    const script = `import { readFileSync } from "node:fs"; import { supplyAfterMinting } from "./user.js";
      console.log(supplyAfterMinting(readFileSync("token/token.wasm.v1"), 7n));`;
    expect(run(folder, process.execPath, "--input-type=module", "--eval", script)).toBe("7\n");
  });

  test("it brings no chain's SDK, no test runner, and no compiler but wabt", () => {
    const { packages } = JSON.parse(readFileSync(path.join(folder, "node_modules/.package-lock.json"), "utf8"));
    const names = Object.keys(packages).map((place) => place.split("node_modules/").at(-1));
    expect(names).toContain("wabt");
    expect(names.filter((each) => UNWANTED.test(each))).toEqual([]);
  });
});

// Concordium's starter is left out, since installing cargo-concordium takes many minutes.
describe("a starter builds, and passes its scenario and its tests", () => {
  let folder;
  beforeAll(() => void (folder = install("starters", tarball)));

  test.each(["waves", "ontology", "govm"])("on %s", (chain) => {
    const project = path.join(scratch, `my-${chain}`);
    tollway(folder, "new", chain, project);
    run(project, "npm", "install", ...QUICKLY);
    run(project, "npm", "run", "build");
    expect(run(project, "npm", "test")).toMatch(/as expected.*2 passed/s);
  });
});
