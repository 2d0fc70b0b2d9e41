// Installs HEAD as a user would. It works on a clone, so it sees only what is committed, and leaves dist/ alone.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { rewriteSections } from "../../src/tools/modules/build/index.ts";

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

function runFailing(cwd, expected, ...words) {
  const { status, stdout, stderr } = spawnSync(path.join(cwd, "node_modules/.bin/tollway"), words, {
    cwd,
    encoding: "utf8",
  });
  expect(status, stdout + stderr).toBe(expected);
  return stdout + stderr;
}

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

describe("a chain of one's own, installed from a tarball", () => {
  let folder;
  const file = (name) => path.join(folder, name);
  const play = (scenario, ...flags) =>
    tollway(folder, "run", scenario, "--allow-chain-module", "--json", ...flags)
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  const writeScenario = (name, scenario) => (writeFileSync(file(name), JSON.stringify(scenario)), name);
  const MODULE = ["pebble/votes.wat", "--abi", "pebble/votes.abi.json", "--chain", "./pebble/chain.js"];

  beforeAll(() => {
    folder = install("own-chain", tarball);
    cpSync(path.join(clone, "examples/own-chain"), file("pebble"), { recursive: true });
  });

  test("it is under 200 lines, and imports only tollway/host", () => {
    const source = readFileSync(file("pebble/chain.js"), "utf8");
    expect(source.split("\n").length).toBeLessThan(200);
    expect(source.match(/(from|import\(?) ?"[^"]*"/g)).toEqual([`from "tollway/host"`]);
  });

  test("a scenario plays, but only with the flag", () => {
    expect(tollway(folder, "run", "pebble/scenario.json", "--allow-chain-module")).toMatch(/6 as expected\n$/);
    expect(runFailing(folder, 2, "run", "pebble/scenario.json")).toContain("--allow-chain-module");
  });

  test("receipts have results, events and fees", () => {
    const [before, first, second] = play("pebble/scenario.json").slice(2);
    expect(first).toMatchObject({ outcome: "success", return: ["1"], events: [{ value: ["7", "1"] }] });
    expect(before.balances.alice - first.balances.alice).toBe(2 * (Number(first.gas) + 8));
    expect(second).toMatchObject({ outcome: "rejected", code: 2, stateHash: first.stateHash });
  });

  test("a trace shows a nested call", () => {
    const text = tollway(folder, "run", "pebble/scenario.json", "--allow-chain-module", "--trace");
    expect(text).toMatch(/town\.relay from alice.*\n.*args.*\n.*county\.vote from town/);
  });

  test("matchers and snapshots work under vitest", () => {
    run(folder, "npm", "install", ...QUICKLY, "vitest@4");
    cpSync(path.join(import.meta.dirname, "testing/own-chain-matchers.ts"), file("votes.test.ts"));
    const report = JSON.parse(run(folder, file("node_modules/.bin/vitest"), "run", "--reporter=json"));
    expect([report.numPassedTests, report.numTotalTests]).toEqual([2, 2]);
  });

  test("--db keeps the chain for a later scenario", () => {
    play("pebble/scenario.json", "--db", "data");
    const steps = [
      { view: "town", entry: "count", args: [7] },
      { call: "town", entry: "vote", args: [7] },
    ];
    const later = writeScenario("later.json", { chain: "./pebble/chain.js", steps });
    expect(play(later, "--db", "data")).toMatchObject([{ return: ["2"] }, { outcome: "rejected", code: 2 }]);
  });

  test("--workers runs the chain on another thread, with the same receipts", () => {
    // This copy notes the thread that works out each fee, and takes long enough for threads to be worth starting.
    const watched = `${readFileSync(file("pebble/chain.js"), "utf8").replace("BigInt(gas + bytes)", "noted(gas + bytes)")}
      import { appendFileSync } from "node:fs";
      import { threadId } from "node:worker_threads";
      function noted(units) {
        appendFileSync("threads.txt", threadId + "\\n");
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
        return BigInt(units);
      }`;
    writeFileSync(file("pebble/watched.js"), watched);
    const scenario = JSON.parse(readFileSync(file("pebble/scenario.json"), "utf8"));
    const calls = Array.from({ length: 500 }, (_, index) => ({ call: "town", entry: "count", args: [index % 10] }));
    const steps = [...scenario.steps, ...calls, { call: "county", entry: "vote", args: [7] }];
    const receipts = (chain, ...flags) =>
      play(writeScenario("pebble/busy.json", { ...scenario, chain, steps }), ...flags);
    expect(receipts("./watched.js", "--workers", "2")).toEqual(receipts("./chain.js"));
    const threads = readFileSync(file("threads.txt"), "utf8").trim().split("\n");
    expect(threads.filter((id) => id !== "0").length).toBeGreaterThan(0);
  });

  test("tollway fuzz finds the contract's fault, and its finding replays", () => {
    const { outcomes, findings } = JSON.parse(runFailing(folder, 1, "fuzz", ...MODULE, "--calls", "200", "--json"));
    expect(outcomes["the-contract.vote"].success).toBeGreaterThan(0);
    expect(findings).toMatchObject([
      { place: "the-contract.ratio", message: expect.stringContaining("divide by zero") },
    ]);
    expect(tollway(folder, "run", findings[0].scenario, "--chain", "./pebble/chain.js")).toMatch(/1 as expected\n$/);
  });

  test("tollway/host, and what tollway types writes for the chain, pass a strict tsc", () => {
    tollway(folder, "types", ...MODULE, "--out", "votes.ts");
    cpSync(path.join(import.meta.dirname, "testing/own-chain-user.ts"), file("user.ts"));
    const compilerOptions = { strict: true, skipLibCheck: false, module: "NodeNext", target: "ES2022", types: [] };
    writeFileSync(file("tsconfig.json"), JSON.stringify({ compilerOptions, files: ["user.ts", "votes.ts"] }));
    run(folder, process.execPath, path.join(clone, "node_modules/typescript/bin/tsc"));
    expect(run(folder, process.execPath, "user.js")).toBe("@alice\n");
  });
});

describe("a starter builds, and passes its scenario and its tests", () => {
  let folder;
  beforeAll(() => {
    folder = install("starters", tarball);
    const rustc = run(ROOT, path.join(ROOT, "scripts/build-rust-contract"), "rustc").trim();
    vi.stubEnv("RUSTC", rustc);
    vi.stubEnv("CARGO_TARGET_DIR", path.join(rustc, "../../target-starter"));
  });
  afterAll(() => vi.unstubAllEnvs());

  test.each([
    ["concordium", "contract.wasm.v1"],
    ["waves", undefined],
    ["ontology", "contract.wasm"],
    ["ontology --legacy", "contract.wasm"],
    ["govm", undefined],
  ])("on %s", (choice, withDwarf) => {
    const project = path.join(scratch, `my-${choice.replace(" -", "")}`);
    tollway(folder, "new", ...choice.split(" "), project);
    run(project, "npm", "install", ...QUICKLY);
    run(project, "npm", "run", "build");
    expect(run(project, "npm", "test")).toMatch(/as expected.*2 passed/s);
    if (!withDwarf) return;
    const [code, debug] = [withDwarf, `${withDwarf}.debug.wasm`].map((name) => readFileSync(path.join(project, name)));
    expect([code, debug].map((bytes) => bytes.includes(".debug_line"))).toEqual([false, true]);
    expect(codeSection(debug)).toEqual(codeSection(code.subarray(code.indexOf("\0asm"))));
  });

  test("the library builds too", () => {
    const script = `import { buildContract, createChain } from "tollway/node";
      const { chain, code, warnings } = await buildContract("node_modules/tollway/templates/ontology");
      console.log(chain, warnings.length, createChain({ chain, accounts: { alice: {} } }).deploy(code).outcome);`;
    expect(run(folder, process.execPath, "--input-type=module", "--eval", script)).toBe("ontology 0 success\n");
  });
});

function codeSection(wasm) {
  let found;
  rewriteSections(wasm, (id, contents) => void (id === 10 && (found = Buffer.from(contents).toString("hex"))));
  expect(found).toBeDefined();
  return found;
}
