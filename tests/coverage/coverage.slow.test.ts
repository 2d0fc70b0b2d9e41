// Set KEEP_PROJECT to look at the reports afterwards.
import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createChain, formatTrace, InputError } from "../../src/index.ts";
import { Profiler } from "../../src/tools/calls/profile/index.ts";
import { keepName } from "../../src/tools/demangle/index.ts";
import { buildC, buildToken, COUNTER, lineOf, makeProject, runsIn } from "./testing/project.ts";

const CHECKED = "self.supply.checked_add(amount).ok_or(Error::Custom(Fault::SupplyOverflow))?";
const PANICKING = "self.supply.checked_add(amount).unwrap()";
/**
 * The optimiser joins several of these into one. Each is given with the amount that sets it off. They test no equality,
 * since it would make one jump table of those, which leaves only the caller's line.
 */
const PANICS = {
  1001: "if amount % 1001 == 0 { self.balances.get(&owner).unwrap(); }",
  1002: "assert!(amount % 1002 != 0);",
  1003: 'if amount % 1003 == 0 { panic!("no"); }',
  1004: "self.supply -= 1 / (amount % 1004) / 2;",
  1005: "self.supply += (amount % 1005).checked_sub(1).unwrap() >> 62;",
  1006: "self.supply -= [0, 0, self.supply >> 63][(amount % 1006 == 0) as usize * (amount as usize >> 8)];",
  1007: "if amount % 1007 == 0 { self.balances.get(&owner).unwrap_abort(); }",
  1008: "if amount % 1008 == 0 { trap(); }",
};
const mint = (amount) => ({ call: "token", entry: "mint", args: [{ owner: { Account: ["alice"] }, amount }] });
let project;

beforeAll(async () => {
  project = await makeProject();
  buildToken(project.file("token"), CHECKED, [PANICKING, ...Object.values(PANICS)].join(";\n") + "()");
});
afterAll(() => void (process.env.KEEP_PROJECT ? console.log(project.top) : rmSync(project.top, { recursive: true })));

function expectGenhtmlToRead(lcov) {
  const { status, output } = project.run("genhtml", [lcov, "--output-directory", "genhtml"]);
  expect(status, output).toBe(0);
  const counts = [...project.read(lcov).matchAll(/^DA:\d+,(\d+)$/gm)].map(([, runs]) => Number(runs));
  expect(output).toContain(`(${counts.filter((runs) => runs > 0).length} of ${counts.length} lines)`);
}

test("the token's panic names its line, and lines that a scenario leaves out show as not run", () => {
  const steps = [
    { deploy: "token.wasm.v1", as: "code" },
    { init: "code", as: "token", args: { url: "https://example.com", hash: { None: [] } } },
    mint("5"),
    { ...mint(String(2n ** 64n - 1n)), expect: { outcome: "success" } },
  ];
  project.write(
    "token/panic.json",
    JSON.stringify({ chain: "concordium", accounts: { alice: { balance: 1e12 } }, steps }),
  );
  const place = `src/state.rs:${lineOf(project.read("token/src/state.rs"), PANICKING)}`;
  const caller = `src/lib.rs:${lineOf(project.read("token/src/lib.rs"), ".mint(")}`;
  const { output } = project.tollway("run", "token/panic.json", "--trace");
  expect(output).toMatch(
    new RegExp(`└─ trapped .* (from|near) ${place}\n[^]*at \\S*mint .* ${place}\n.*at token::mint .* ${caller}\n`),
  );

  expect(project.tollway("run", "token/panic.json", "--report", "token.html", "--lcov", "token.info").status).toBe(1);
  const runs = runsIn(project.read("token.info"), "src/state.rs");
  expect([PANICKING, "or_insert(0)", "balance.checked_sub", "OperatorUpdate::Add"].map(runs)).toEqual([2, 1, 0, 0]);
  expectGenhtmlToRead("token.info");
  const page = project.read("token.html");
  expect(page).toMatch(/<header>[^]*1 of 1 expectations failed[^]*<\/header>[^]*id="failures"[^]*id="gas"/);
  expect(page).toMatch(/Never called.*<code>token\.transfer</);
  expect(page).not.toMatch(/<code>token\.mint<|>function \d+</);
  expect(page).toContain("&quot;Account&quot;:[&quot;alice&quot;]");
});

test.each(Object.entries(PANICS))("minting %s panics at its own line, %s", (amount, statement) => {
  const [module, symbols] = ["", ".debug.wasm"].map((end) => readFileSync(project.file(`token/token.wasm.v1${end}`)));
  const chain = createChain({ chain: "concordium", accounts: { alice: 10n ** 12n }, trace: true });
  chain.deploy(module, { as: "code", symbols });
  chain.init("code", { as: "token", args: { url: "https://example.com", hash: { None: [] } } });
  const line = lineOf(project.read("token/src/state.rs"), statement);
  expect(formatTrace(chain.call("token", "mint", { args: mint(amount).args }))).toMatch(
    new RegExp(`(from|near) src/state.rs:${line}\n`),
  );
});

describe.each([
  ["-O0", "-gdwarf-4"],
  ["-O2", "-gdwarf-4"],
  ["-O2", "-gdwarf-5"],
])("an Ontology contract in C, built with %s %s", (...flags) => {
  const folder = `counter${flags.join("")}`;
  const bytes = (name) => readFileSync(project.file(`${folder}/${name}`));
  beforeAll(() => buildC(project.file(folder), "counter", COUNTER, flags));

  function splitAfterThree(module, symbols, prepare = () => {}) {
    const chain = createChain({ chain: "ontology", accounts: { alice: {} }, trace: true });
    prepare(chain);
    chain.init(chain.deploy(module, { symbols }).module, { as: "counter" });
    return ["increment", "increment", "increment", "split"].map((entry) => chain.call("counter", entry));
  }

  test("shows lines that are left out as not run", () => {
    const calls = [{ call: "counter", entry: "increment", repeat: 3 }];
    const steps = [{ deploy: "counter.wasm", as: "code" }, { init: "code", as: "counter" }, ...calls];
    project.write(`${folder}/play.json`, JSON.stringify({ chain: "ontology", accounts: { alice: {} }, steps }));
    expect(project.tollway("run", `${folder}/play.json`, "--lcov", "counter.info").status).toBe(0);
    const runs = runsIn(project.read("counter.info"), "counter.c");
    const lines = ["++*count", 'PutStorage("count"', "RuntimeNotify(load", 'DeleteStorage("count"', "total / ways"];
    expect(lines.map(runs)).toEqual([3, 3, 0, 0, 0]);
    expectGenhtmlToRead("counter.info");
  });

  test("names the line of a trap, from symbols or from its own DWARF, and changes no receipt", () => {
    const [module, symbols] = [bytes("counter.wasm"), bytes("counter.wasm.debug.wasm")];
    const [inner, outer] = ["total / ways", "share(12"].map((text) => `counter.c:${lineOf(COUNTER, text)}`);
    const stack = new RegExp(`from ${inner}\n +at share .* ${inner}\n +at invoke .* ${outer}$`);
    expect(formatTrace(splitAfterThree(module, symbols)[3])).toMatch(stack);
    expect(formatTrace(splitAfterThree(symbols)[3])).toMatch(stack);
    expect(splitAfterThree(module, symbols)).toEqual(splitAfterThree(module));
  });

  test("shares out no more gas to lines than the receipts have, and nearly all of it", () => {
    const profiler = new Profiler();
    const receipts = splitAfterThree(bytes("counter.wasm"), bytes("counter.wasm.debug.wasm"), (chain) =>
      profiler.watch(chain),
    );
    const shared = profiler.read(keepName).modules[0].files[0].lines.reduce((sum, { gas }) => sum + gas, 0);
    const share = shared / receipts.reduce((sum, { gas }) => sum + gas, 0);
    expect(share).toBeGreaterThan(0.9);
    expect(share).toBeLessThan(1.000001);
  });

  test("takes or refuses DWARF with any one byte changed", () => {
    const [module, symbols] = [bytes("counter.wasm"), bytes("counter.wasm.debug.wasm")];
    const verdicts = new Set();
    for (let at = symbols.indexOf(".debug_"); at < symbols.length; at += 3) {
      try {
        verdicts.add(splitAfterThree(module, symbols.with(at, (at * 37) % 256))[3].outcome);
      } catch (error) {
        verdicts.add(error instanceof InputError ? "refused" : error);
      }
    }
    expect([...verdicts].sort()).toEqual(["refused", "trapped"]);
  });
});

test("symbols of other code are refused when they are named, and passed over when they are found", () => {
  buildC(project.file("stale"), "counter", COUNTER, ["-O2", "-g"]);
  buildC(project.file("stale"), "other", COUNTER.replace('"reset"', '"clear"'), ["-O2", "-g"]);
  const play = (step, ...flags) => {
    const steps = [{ deploy: "counter.wasm", ...step }];
    project.write("stale/play.json", JSON.stringify({ chain: "ontology", accounts: { alice: {} }, steps }));
    return project.tollway("run", "stale/play.json", ...flags);
  };
  const refusal = { status: 2, output: expect.stringContaining("of other code") };
  expect(play({ symbols: "counter.wasm.debug.wasm" }).status).toBe(0);
  expect(play({ symbols: "other.wasm.debug.wasm" })).toEqual(refusal);
  expect(play({}, "--symbols", "stale/other.wasm.debug.wasm")).toEqual(refusal);
  expect(play({ symbols: "counter.wasm" }).output).toContain("not stripped");
  cpSync(project.file("stale/other.wasm.debug.wasm"), project.file("stale/counter.wasm.debug.wasm"));
  expect(play({}, "--trace")).toEqual({ status: 0, output: expect.stringMatching(/not using stale.counter/) });
});

describe("the vitest plugin", () => {
  const testFile = (body) => `import { readFileSync } from "node:fs";
    import { createChain, fuzzChain } from "tollway";
    import { expect, test } from "vitest";
    const chain = createChain({ chain: "concordium", accounts: { alice: 10n ** 12n, bob: 10n ** 12n } });
    chain.deploy(readFileSync("token/token.wasm.v1"), { as: "code" });
    chain.init("code", { as: "token", args: { url: "https://example.com", hash: { None: [] } } });
    const [alice, bob] = ["alice", "bob"].map((name) => ({ Account: [name] }));
    const mint = (amount) => chain.call("token", "mint", { args: [{ owner: alice, amount }] });
    ${body}`;
  const configure = (options = "") =>
    project.write(
      "vitest.config.js",
      `import { tollway } from "tollway/vitest-plugin"; export default { plugins: [tollway(${options})] };`,
    );
  const snapshot = () => JSON.parse(project.read("gas-snapshot.json"));

  beforeAll(() => {
    configure();
    const fuzzing = "fuzzChain(chain, { invariant: () => true, calls: 50 });";
    project.write("mint.test.js", testFile(`test("mints", () => { expect(mint(5n)).toSucceed(); ${fuzzing} });`));
    const transfer = `chain.call("token", "transfer", { args: [{ token_id: "", amount: 2n, from: alice, to: bob, data: "" }] })`;
    project.write(
      "transfer.test.js",
      testFile(`test("transfers", () => { mint(7n); expect(${transfer}).toSucceed(); });`),
    );
  });

  test.each(
    [["--pool=forks"], ["--pool=threads"], ["--pool=threads", "--no-isolate", "--maxWorkers=1"]].map((flags) => [
      flags,
    ]),
  )("merges all files, without the fuzzer's trials, under %s", (flags) => {
    for (const name of ["gas-snapshot.json", "tollway-report"])
      rmSync(project.file(name), { force: true, recursive: true });
    const { status, output } = project.vitest(flags);
    expect(status, output).toBe(0);
    expect(output).toMatch(/token\.mint +2 +0 [^]*token\.transfer +1 +0 [^]*never called: .*token\.updateOperator/);
    expect(snapshot().entrypoints).toMatchObject({ "token (init)": { calls: 2 }, "token.mint": { calls: 2 } });
    const runs = runsIn(project.read("tollway-report/lcov.info"), "src/state.rs");
    expect([PANICKING, "balance.checked_sub", "OperatorUpdate::Add"].map(runs)).toEqual([2, 1, 0]);
    expectGenhtmlToRead("tollway-report/lcov.info");
  });

  test("fails the run when an entrypoint has got dearer, and only a whole run rewrites the snapshot", () => {
    const before = snapshot();
    const cheaper = structuredClone(before);
    cheaper.entrypoints["token.mint"].mostGas--;
    expect(project.vitest(["mint"])).toEqual({ status: 0, output: expect.stringContaining("gas check passed") });
    project.write("gas-snapshot.json", JSON.stringify(cheaper));
    expect(project.vitest([])).toEqual({ status: 1, output: expect.stringMatching(/dearer +token\.mint/) });
    project.vitest(["mint", "--update"]);
    expect(snapshot()).toEqual(cheaper);
    expect(project.vitest(["--update"]).status).toBe(0);
    expect(snapshot()).toEqual(before);
  });

  test("the report leads with a failed test and its call tree", () => {
    project.write(
      "panic.test.js",
      testFile(`test("mints <all>", () => { mint(1n); expect(mint(2n ** 64n - 1n)).toSucceed(); });`),
    );
    const { status, output } = project.vitest([]);
    rmSync(project.file("panic.test.js"));
    cpSync(project.file("tollway-report/index.html"), project.file("failed.html"));
    expect([status, output]).toEqual([1, expect.stringMatching(/(from|near) src\/state.rs:/)]);
    expect(project.read("failed.html")).toMatch(
      /1 of 3 tests failed[^]*panic\.test\.js &gt; mints &lt;all&gt;[^]*src\/state\.rs:\d+[^]*id="gas"/,
    );
  });

  test("without a report it still counts gas, and in CI a missing snapshot fails", () => {
    configure("{ report: false }");
    for (const name of ["gas-snapshot.json", "tollway-report"]) rmSync(project.file(name), { recursive: true });
    const { status, output } = project.vitest([], { CI: "true" });
    expect([status, output]).toEqual([1, expect.stringMatching(/token\.mint +2 [^]*there is no gas-snapshot\.json/)]);
    expect(existsSync(project.file("tollway-report"))).toBe(false);
  });
});
