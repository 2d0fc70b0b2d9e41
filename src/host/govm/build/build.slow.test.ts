import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { filesBeside, readLocalFile } from "../../../files/local/index.ts";
import { openChain, play, readScenario } from "../../../scenario/index.ts";
import { BUILT_IN_CHAINS } from "../../index.ts";
import { ALICE, BOB, install, newChain, numbers, SELF } from "../testing/contracts.ts";
import { runGo } from "./go-tool.ts";
import { buildGoSource } from "./build.ts";

const ROOT = path.join(import.meta.dirname, "../../../..");
const folder = mkdtempSync(path.join(tmpdir(), "tollway é $(x) "));
afterAll(() => rmSync(folder, { recursive: true }));

function tollway(...words) {
  return spawnSync(process.execPath, ["--import", "tsx", "src/cli/main.ts", ...words], { cwd: ROOT, encoding: "utf8" });
}

async function expectAsRecorded(name) {
  const file = path.join(folder, name);
  const scenario = await readScenario(name, readLocalFile(file), filesBeside(file), BUILT_IN_CHAINS);
  const [translated, interpreted] = ["jit", "interpreter"].map((engine) => {
    const played = [...play(scenario, openChain(scenario, { engine }))];
    expect(played.flatMap(({ mismatches }) => mismatches)).toEqual([]);
    return played.map(({ json }) => json);
  });
  expect(translated).toEqual(interpreted);
}

test("the vector in Go goes as recorded, on both engines", async () => {
  cpSync(path.join(ROOT, "spec-tests/vectors/govm/go"), folder, { recursive: true });
  const words = ["build", "-buildmode=c-shared", "-trimpath", "-ldflags=-s -w", "-o", "tally.wasm", "."];
  expect(runGo(words, folder, { env: { GOOS: "wasip1", GOARCH: "wasm" } })).toMatchObject({ succeeded: true });
  await expectAsRecorded("tally.json");
});

test.each(["counter", "token"])(
  "the %s builds by its command, and its scenario holds on both engines",
  async (name) => {
    const example = path.join(folder, `govm-${name}`);
    cpSync(path.join(ROOT, `examples/govm-${name}`), example, { recursive: true });
    rmSync(path.join(example, `${name}.wasm`), { force: true });
    const { status, stdout } = tollway("build", path.join(example, `${name}.go`), "--json");
    expect(status).toBe(0);
    expect(JSON.parse(readFileSync(JSON.parse(stdout).abi, "utf8")).package_name).toBe(name);
    await expectAsRecorded(`govm-${name}/play.json`);
  },
);

test("the guest's short cuts through JSON agree with encoding/json", () => {
  expect(runGo(["test", "./internal/codec"], path.join(import.meta.dirname, "../go"))).toMatchObject({
    succeeded: true,
  });
});

describe("a built contract", () => {
  let built, chain;
  const call = (entry, args) => chain.call(SELF, entry, { args });
  beforeAll(() => {
    built = buildGoSource("all.go", readFileSync(path.join(import.meta.dirname, "testing/everything.go"), "utf8"));
    chain = install(newChain({ time: 9000 }), built.code);
  });

  test("sees the chain", () => expect(call("Context").return).toEqual([1, 9, numbers(ALICE), numbers(SELF), 1000]));

  test("moves coins", () => {
    expect(call("Forward", ["bob", 10]).return).toBe(true);
    expect([ALICE, BOB, SELF].map((address) => chain.balanceOf(address))).toEqual([990n, 59n, 1n]);
  });

  test("keeps objects", () => expect(call("Objects", [{ X: 1, Y: -2 }]).return).toEqual([{ X: 1, Y: -2 }, true, true]));

  test("hashes", () => {
    expect(call("Digest", [Buffer.from("abc")]).return).toEqual([
      createHash("sha256").update("abc").digest("hex"),
      true,
    ]);
  });

  test("calls itself, with variadic arguments as a list", () => expect(call("Ask").return).toBe('["é",2]'));

  test("takes zero for a missing argument, and rejects a bad one or an unknown function", () => {
    expect(call("Count").return).toEqual(["", 0]);
    expect(call("Count", [1])).toMatchObject({ outcome: "rejected", message: expect.stringContaining("label") });
    expect(call("main")).toMatchObject({ outcome: "rejected", message: "Function not found: main" });
  });

  test("returns an error as data, and aborts on an assertion", () => {
    expect(call("Complain")).toMatchObject({ outcome: "success", return: {} });
    expect(call("Abort")).toMatchObject({ code: -4, message: "the contract aborted: panic: no way: code 7" });
  });

  test("traps when its result does not fit", () => expect(call("Long", [2000]).outcome).toBe("trapped"));

  // The prices are those of govm's wrapper, compiler/wasm/contract.go. Each function also pays 1 for each statement.
  const request = (members) => JSON.stringify({ contract: numbers(SELF), ...members }).length;
  const write = (members) => 1000 + 100 * request({ sender: numbers(ALICE), id: Array(32).fill(0), ...members });
  test.each([
    ["Context", [], 1 + 4 * 10 + (10 + 50)],
    ["Forward", ["bob", 1], 2 + (20 + 510) + 2 * (10 + 510)],
    ["Write", [3], 3 + 60 + 3 * (2 + write({ field: "n", value: 1 }))],
    ["Mixed", [], 6 + 60 + write({}) + (100 + 4) + (110 + request({ event: "e" })) + 510 + 10 + 510],
    ["Ask", [], 3 + 10 + 10_010],
  ])("%s needs exactly the guestGas that govm's compiler counts", (entry, args, guestGas) => {
    const view = (limit) => chain.view(SELF, entry, { args, guestGas: limit });
    expect(view(guestGas - 1)).toMatchObject({ code: -4, message: expect.stringContaining("out of gas") });
    expect(view(guestGas).outcome).toBe("success");
  });

  test("has the default guestGas, which 1,000 writes pass", () => {
    expect([300, 1000].map((count) => call("Write", [count]).outcome)).toEqual(["success", "rejected"]);
  });

  test("is warned of prose that govm takes for a directive", () => {
    expect(built.warnings).toEqual([expect.stringMatching(/^all\.go:\d+:1: .*"Line"/)]);
  });

  test("has its ABI in the repository", () => {
    const { abi } = chain.getModule(chain.versionsOf(SELF)[0].module);
    expect(new TextDecoder().decode(abi)).toBe(built.abi);
    expect(JSON.parse(built.abi).functions).toContainEqual({
      name: "Count",
      inputs: [
        { name: "label", type: "args" },
        { name: "items", type: "[]int" },
      ],
      outputs: [{ type: "args" }, { type: "int" }],
    });
  });
});

describe("a source that cannot be built", () => {
  test("gets each breach of govm's rules with its line", () => {
    const lines = [
      ["package p"],
      ['import "os"', "import"],
      ["//go:noinline", "directives"],
      ["func F(c chan int) {", "channels"],
      ["go F(nil)", "go statement"],
      ["select {}", "select"],
      ["for range 3 {}", "range"],
      ["if a := 1; a > 0 {}", "in an if"],
      ["for i := 0; i < 1; i++ {}", "in a for"],
      ["recover() }", "recover"],
      ["// exported prose is no directive"],
      ["func G[T any]() {}", "type parameters"],
      ["func H(int) {}", "by name"],
    ];
    const file = path.join(folder, "bad.go");
    writeFileSync(file, lines.map(([line]) => line).join("\r\n"));
    const { status, stderr } = tollway("build", file);
    const expected = lines.flatMap(([, word], index) =>
      word ? [RegExp(`bad\\.go:${index + 1}:\\d+: .*${word}`)] : [],
    );
    expect(stderr.trim().split("\n")).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
    expect(status).toBe(1);
  });

  test.each([
    ["package p\nfunc f() {}", /^a\$&\.go:1:9: .*exported function/],
    ["package p\n\nfunc F( {}", /^a\$&\.go:3:/],
    ["package p\nfunc F(a Missing) {}", /^a\$&\.go:2:10: undefined: Missing$/],
  ])("gets Go's own messages under its own name: %j", (source, message) => {
    expect(() => buildGoSource("a$&.go", source)).toThrow(message);
  });
});
