import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sha256Hex } from "../../../common/hash.ts";
import { CHAINS } from "../../../host/index.ts";
import { assemble } from "../../../files/index.ts";
import { inspectModule } from "../inspect/index.ts";
import { checkModule } from "./index.ts";

const TOKEN = new Uint8Array(readFileSync(new URL("../../../../examples/token/token.wasm.v1", import.meta.url)));
const INIT = `(func (export "init_c") (param i64) (result i32) i32.const 0 return)`;
const check = async (chain, source, settings?) =>
  checkModule(CHAINS[chain], { definition: CHAINS[chain], code: await assemble(source), settings });

test("all problems come at once, each with its function and a remedy", async () => {
  const { accepted, problems } = await check(
    "concordium",
    `(module (import "concordium" "get_slot_tim" (func (result i64))) (memory 1) ${INIT}
      (func (export "price") (drop (f64.const 1)))
      (func (export "wipe") (memory.fill (i32.const 0) (i32.const 0) (i32.const 0))))`,
  );
  expect(accepted).toBe(false);
  expect(problems).toMatchObject([
    {
      functionName: "price",
      message: expect.stringContaining("no floats"),
      remedy: expect.stringContaining("integers"),
    },
    { functionName: "wipe", remedy: expect.stringContaining("-bulk-memory") },
    { message: expect.stringContaining("get_slot_time"), remedy: expect.stringContaining("host functions") },
  ]);
});

test("settings reach the chain, and a mistyped one gets the nearest", async () => {
  const source = `(module ${INIT} (func (drop (i32.extend8_s (i32.const 1)))))`;
  expect((await check("concordium", source, { protocol: 5 })).accepted).toBe(false);
  expect((await check("concordium", source, { protocol: 6 })).accepted).toBe(true);
  await expect(check("concordium", source, { protocl: 6 })).rejects.toThrow(`Did you mean "protocol"?`);
});

test("a function that Concordium runs against the specification is warned of", async () => {
  const { accepted, warnings } = await check(
    "concordium",
    `(module ${INIT} (func (export "c.f") (param i64) (result i32) (local i32)
      (local.get 1) (if (i64.eqz (local.get 0)) (then (local.set 1 (i32.const 5))))))`,
  );
  expect([accepted, warnings]).toEqual([true, [expect.stringContaining("c.f")]]);
});

test.each(Object.keys(CHAINS))("%s refuses what is no module, and says so", (chain) => {
  const { problems } = checkModule(CHAINS[chain], { definition: CHAINS[chain], code: Uint8Array.of(1, 2, 3, 4, 5) });
  expect(problems[0]).toMatchObject({ kind: "malformed", remedy: expect.stringContaining("compiled module") });
});

test("inspect gives the hash and templates, and accounts for every byte", () => {
  const { hash, contracts, sections, deployCost } = inspectModule({ definition: CHAINS.concordium, code: TOKEN });
  const envelopeAndHeader = 16;
  expect(hash).toBe(sha256Hex(TOKEN));
  expect(contracts).toMatchObject([{ name: "token", init: { url: "<text>" } }]);
  expect(sections.reduce((sum, { bytes }) => sum + bytes, envelopeAndHeader)).toBe(TOKEN.length);
  expect(Number(deployCost.energy)).toBeGreaterThan(TOKEN.length);
});

test("inspect shows what it can of a module that its chain refuses", async () => {
  const code = await assemble(`(module (func (export "price") (result f64) f64.const 1))`);
  expect(inspectModule({ definition: CHAINS.concordium, code })).toMatchObject({
    refusal: expect.stringContaining("floats"),
    exports: [{ name: "price", type: "() -> (f64)" }],
  });
});

test.each([
  ["concordium", `(import "concordium" "accept" (func (result i32)))`, "--set version=0"],
  ["concordium", `(import "concordium" "debug_print" (func (param i32 i32 i32 i32 i32 i32)))`, "debug output"],
  ["concordium", `(func (export "concordium_test a"))`, "tollway test"],
  ["concordium", `(func (export "import") (drop))`, "Build the module again"],
  ["govm", `(import "env" "missing" (func))`, "host functions"],
  ["ontology", `(memory 1)`, "Export what"],
  ["waves", `(memory 1)`, "Export what"],
])("on %s, the remedy for %s is that of its cause", async (chain, fields, remedy) => {
  expect((await check(chain, `(module ${fields})`)).problems[0].remedy).toContain(remedy);
});

test.each([
  ["concordium", "concordium", "get_slot_time"],
  ["waves", "env0", "get_block_height"],
  ["govm", "env", "get_block_height"],
  ["govm", "wasi_snapshot_preview1", "random_get"],
])("%s finds an import of the wrong type: %s %s", async (chain, module, name) => {
  const code = await assemble(`(module (import "${module}" "${name}" (func (param i64))) (memory 1))`);
  const { problems } = checkModule(CHAINS[chain], { code });
  expect(problems.map(({ message }) => message)).toContainEqual(expect.stringMatching(RegExp(`${name}.*type`)));
});
