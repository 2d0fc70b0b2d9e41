import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { useTranslation } from "../../../chain/index.ts";
import { scratchFolder } from "../../../cli/testing/tollway.ts";
import { TRANSLATOR_VERSION } from "../../../codegen/index.ts";
import { sha256HexOfText } from "../../../common/hash.ts";
import { assemble } from "../../../files/index.ts";
import { CHAINS, createChain } from "../../../host/index.ts";
import { programOf } from "../check/index.ts";
import { readTranslation, writeTranslation } from "./index.ts";

// A frame with this many live locals soon fills the JavaScript stack, so the deep form runs too.
const LOCALS = Array.from({ length: 250 }, (_, index) => index + 1);
const CODE = await assemble(`(module
  (func $dive (param i64) (result i64) (local ${"i64 ".repeat(LOCALS.length)})
    ${LOCALS.map((index) => `(local.set ${index} (i64.add (local.get ${index - 1}) (i64.const 1)))`).join("")}
    (if (i64.eqz (local.get 0)) (then (return (i64.const 0))))
    (call $dive (i64.sub (local.get 0) (i64.const 1)))
    ${LOCALS.map((index) => `(i64.add (local.get ${index}))`).join("")})
  (func (export "init_c") (param i64) (result i32) i32.const 0 return)
  (func (export "c.dive") (param i64) (result i32) (i32.sub (i32.const 0) (i32.wrap_i64 (call $dive (local.get 0))))))`);
const TEXT = writeTranslation(programOf({ definition: CHAINS.concordium, code: CODE }));
const write = scratchFolder();

function play(flags, ...more) {
  const script = path.join(import.meta.dirname, "testing/play.ts");
  const words = [...flags, "--import", "tsx", script, write("c.wasm", CODE), ...more];
  return JSON.parse(execFileSync(process.execPath, words, { encoding: "utf8" }));
}

test("where making code is forbidden, a translation or else the interpreter gives the same receipts", () => {
  const { receipts } = play([]);
  const forbidding = ["--disallow-code-generation-from-strings"];
  expect(receipts.map(({ outcome }) => outcome)).toEqual(["success", "rejected", "rejected", "trapped", "out-of-gas"]);
  expect(play(forbidding)).toEqual({ receipts, used: [] });
  expect(play(forbidding, write("c.mjs", TEXT))).toEqual({ receipts, used: ["direct", "deep"] });
});

test("a translation of another translator is passed over, and none of it runs", async () => {
  const stale = TEXT.replace(/translator: \d+/, "translator: 0");
  expect(useTranslation(await readTranslation(`${stale}globalThis.ran = true;\n`))).toBe(false);
  expect(globalThis.ran).toBeUndefined();
  expect(play(["--disallow-code-generation-from-strings"], write("stale.mjs", stale))).toEqual(play([]));
});

// This says nothing of whether the code is right. When it fails, raise TRANSLATOR_VERSION and put both new values here.
test("the translator's version changes with what it writes", () => {
  const code = readFileSync(path.join(import.meta.dirname, "../../../../bench/programs/kernels/kernels.wasm.v1"));
  const written = writeTranslation(programOf({ definition: CHAINS.concordium, code }));
  expect([TRANSLATOR_VERSION, sha256HexOfText(written).slice(0, 16)]).toEqual([2, "947f52905b0925f3"]);
});

test("a translation of another format, module or rules is refused", async () => {
  const translation = await readTranslation(TEXT.replaceAll("\n", "\r\n"));
  const chain = createChain({ chain: "concordium", protocol: 6, accounts: { alice: { balance: 10n ** 12n } } });
  expect(() => useTranslation({ default: translation })).toThrow("default export");
  expect(() => useTranslation({ ...translation, format: 99 })).toThrow("format 99");
  expect(() => useTranslation(translation, chain)).toThrow("not on this chain");
  chain.deploy(CODE);
  expect(() => useTranslation(translation, chain)).toThrow("for the rules");
});

test.each([
  ["code after it", `${TEXT}globalThis.ran = true;\n`],
  ["code before it", TEXT.replace("//", "globalThis.ran = true; //")],
  ["a free name in a function", TEXT.replace("(link) {\n", "$&globalThis.low = true;\n")],
  ["a function that is closed early", TEXT.replace("(link) {\n", "$&}, a: (globalThis.ran = true), b() {\n")],
  ["code that only a script takes for a comment", TEXT.replace("(link) {\n", "$&link <!--globalThis.ran\n")],
  ["its end missing", TEXT.slice(0, -100)],
])("a file with %s is refused before any of it runs", async (_name, text) => {
  await expect(readTranslation(text)).rejects.toThrow(/fails its audit|not a file as/);
  expect(globalThis.ran).toBeUndefined();
});
