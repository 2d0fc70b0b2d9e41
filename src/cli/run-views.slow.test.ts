import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { HOSTILE_SCENARIO, hostileModule } from "../tools/calls/trace/testing/contracts.ts";
import { scratchFolder, tollway } from "./testing/tollway.ts";

const write = scratchFolder();
write("hostile.wasm", await hostileModule());
const hostile = write("hostile.json", HOSTILE_SCENARIO);
const SHOP = "examples/waves-shop/scenario.json";
const CONTROL_CHARACTER = /(?!\n)\p{Cc}/u;

test("--trace --debug shows prints in place and the stack by name, and no escape code", async () => {
  const { stdout } = await tollway("run", hostile, "--trace", "--debug");
  expect(stdout).toMatch(/├─ print lib\.rs:7:9: <b>\\u\{1b\}\[31mred\n *└─ trapped.*\n *at shop::price \(function 3\)/);
  expect(stdout).not.toMatch(CONTROL_CHARACTER);
});

test("with --json they are fields of the receipt", async () => {
  const { stdout } = await tollway("run", hostile, "--trace", "--debug", "--json");
  const { trace, debug, gas } = JSON.parse(stdout.trim().split("\n")[2]);
  expect(debug).toEqual(["lib.rs:7:9: <b>\x1b[31mred"]);
  expect(trace).toMatchObject({ name: "shop", gas, rolledBack: true, steps: [{ kind: "print" }] });
  expect(trace.stack[0]).toEqual({ index: 3, name: "shop::price" });
  expect(stdout).not.toMatch(CONTROL_CHARACTER);
});

test("--check-gas fails once an entrypoint is dearer than --save-gas found it", async () => {
  const [file, page] = [write("gas.json", ""), write("report.html", "")];
  expect((await tollway("run", SHOP, "--save-gas", file, "--report", page, "--workers", "2")).status).toBe(0);
  expect(readFileSync(page, "utf8")).toContain("mill.supply");
  expect(await tollway("run", SHOP, "--check-gas", file)).toMatchObject({ status: 0, stderr: "gas check passed\n" });
  const snapshot = JSON.parse(readFileSync(file, "utf8"));
  snapshot.entrypoints["mill.supply"].mostGas--;
  const { status, stderr } = await tollway("run", SHOP, "--check-gas", write("gas.json", JSON.stringify(snapshot)));
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^dearer +mill\.supply: most gas/)]);
});

test("--json and --changes escape a control character in a name, and --changes lists only what changed", async () => {
  const steps = [{ deploy: path.resolve("examples/token/token.wasm.v1") }];
  const accounts = { "a\u009b": { balance: 10 ** 9 }, idle: {} };
  const file = write("names.json", JSON.stringify({ chain: "concordium", accounts, steps }));
  for (const [flag, names] of Object.entries({ "--json": ["a\u009b", "idle"], "--changes": ["a\u009b"] })) {
    const { stdout } = await tollway("run", file, flag);
    expect(stdout).not.toMatch(CONTROL_CHARACTER);
    expect(Object.keys(JSON.parse(stdout).balances)).toEqual(names);
  }
});
