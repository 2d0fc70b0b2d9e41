import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, truncateSync } from "node:fs";
import path from "node:path";
import { text } from "node:stream/consumers";
import { Command } from "commander";
import { expect, test } from "vitest";
import { readLocalFile } from "../files/local/index.ts";
import { COMMANDS } from "./commands.ts";
import { scratchFolder, tollway, TOLLWAY } from "./testing/tollway.ts";
import { formatValue, parseValue } from "./wasm-values.ts";

const write = scratchFolder();
const FUSE = write("fuse.wat", readFileSync(new URL("../scenario/testing/fuse.wat", import.meta.url)));
const ECHO = write(
  "echo.wat",
  `(module (func (export "echo") (param i32 i64 f64) (result i32 i64 f64) local.get 0 local.get 1 local.get 2))`,
);
const scenario = (name, steps) => write(name, JSON.stringify({ chain: "ontology", accounts: { alice: {} }, steps }));
const WAITS = Array(20_000).fill({ wait: 1 });

test.each(Object.keys(COMMANDS))("%s has help with an example", async (name) => {
  let help = "";
  const command = new Command(name).configureOutput({ writeOut: (part) => (help += part) });
  (await COMMANDS[name].load()).define(command);
  command.outputHelp();
  expect(help).toContain(`tollway ${name}`);
});

test("run --json prints every receipt and nothing else, and a mismatch gives 1", async () => {
  const file = scenario("long.json", [{ deploy: "fuse.wat", expect: { outcome: "refused" } }, ...WAITS]);
  const { status, stdout, stderr } = await tollway("run", file, "--json");
  expect(
    stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line).step),
  ).toEqual([...Array(20_001).keys()]);
  expect([status, stderr]).toEqual([1, expect.stringContaining(`step 0: outcome: expected "refused", got "success"`)]);
});

test("a reader that leaves early is no error", async () => {
  const child = spawn(process.execPath, [...TOLLWAY, "run", scenario("waits.json", WAITS)]);
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await Promise.all([text(child.stderr), once(child, "exit")])).toEqual(["", [0, null]]);
});

test("no escape code reaches the output", async () => {
  const file = scenario("escape.json", [{ deploy: "fuse.wat", as: "\x1b[2J", note: "\x1b]0;x\x07" }]);
  const { status, stdout } = await tollway("run", file);
  expect([status, stdout.includes("\x1b"), stdout.includes("\\u{1b}[2J")]).toEqual([0, false, true]);
});

test("exec takes negative numbers as arguments, among its flags", async () => {
  const { status, stdout } = await tollway("exec", ECHO, "echo", "-1", "--json", "-0x10", "-inf", "--engine", "both");
  expect([status, JSON.parse(stdout)]).toEqual([0, { outcome: "success", results: ["-1", "-16", "-inf"], gas: "6" }]);
});

test("exec refuses a bad module with 1", async () => {
  const { status, stdout } = await tollway("exec", write("bad.wasm", "\0asm"), "f", "--json");
  expect([status, JSON.parse(stdout).outcome]).toEqual([1, "refused"]);
});

test("fuzz writes a scenario that run replays", async () => {
  const out = path.join(path.dirname(FUSE), "found");
  const { status, stdout } = await tollway("fuzz", FUSE, "--calls", "20", "--out", out, "--json");
  const { chain, findings } = JSON.parse(stdout);
  expect([status, chain, findings.length]).toEqual([1, "ontology", 1]);
  expect(await tollway("run", findings[0].scenario)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("trapped"),
  });
});

test.each([
  [["rnu"], "Did you mean run?"],
  [["run", "none.json"], "there is no such file"],
  [["exec", ECHO, "echo", "--gas-limt", "5"], `Did you mean "--gas-limit"?`],
])("unusable command line %# gives 2 and one message", async (words, message) => {
  const { status, stdout, stderr } = await tollway(...words);
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("a file past the limit is refused", () => {
  const file = write("huge.json", "");
  truncateSync(file, 2 ** 27 + 1);
  expect(() => readLocalFile(file)).toThrow("limit of 128 MiB");
});

test("numbers are read and written in full, and those that do not fit are refused", () => {
  const again = (type, word) => formatValue(type, parseValue(type, word, "it"));
  expect(["NaN", "-0", "1e3", "+Infinity", "1_000.5"].map((word) => again("f64", word))).toEqual([
    "nan",
    "-0",
    "1000",
    "inf",
    "1000.5",
  ]);
  expect(again("i64", "-9223372036854775808")).toBe("-9223372036854775808");
  for (const word of ["4294967296", "-2147483649", "1.5", "", "nan"])
    expect(() => again("i32", word)).toThrow("it is i32");
});

test("fuzz --from runs more of the code than unguided calls do, and its findings replay from their folder", async () => {
  const token = path.join(import.meta.dirname, "../../examples/token/scenario.json");
  const fuzz = async (...words) => JSON.parse((await tollway("fuzz", "--json", "--from", ...words)).stdout);
  const [guided, unguided] = await Promise.all([
    fuzz(token, "--calls", "150"),
    fuzz(token, "--calls", "150", "--unguided"),
  ]);
  expect(guided.segments).toBeGreaterThan(unguided.segments);
  const steps = [
    { deploy: "fuse.wat", as: "m" },
    { init: "m", as: "c" },
    { call: "c", repeat: 2 },
  ];
  const file = write("lit.json", JSON.stringify({ chain: "ontology", accounts: { alice: {} }, steps }));
  const { findings } = await fuzz(file, "--calls", "10", "--out", path.join(path.dirname(file), "a", "b"));
  expect((await tollway("run", findings[0].scenario)).stdout).toMatch(/5 steps: 1 as expected/);
});
