import { readFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { assemble, dataFromFile, moduleFromFile } from "../files/index.ts";
import { BUILT_IN_CHAINS, createChain } from "../host/index.ts";
import { readScenario } from "../scenario/index.ts";
import { outlineOf } from "../tools/modules/check/index.ts";
import { scratchFolder, tollway } from "./testing/tollway.ts";

const example = (name) => readFileSync(path.join(import.meta.dirname, "../../examples", name));
const TOKEN = example("token/token.wasm.v1");
const write = scratchFolder();
const deploy = (code, abi) =>
  createChain({ chain: "concordium", accounts: { alice: 10n ** 12n } }).deploy(code, { abi });

test.each([
  ["a Git LFS pointer", Buffer.from("version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 5\n")],
  ["gzip", gzipSync(TOKEN)],
])("%s is named, as a module and as a schema", async (kind, bytes) => {
  await expect(moduleFromFile("token.wasm", bytes)).rejects.toThrow(new RegExp(`^token.wasm: .*${kind}`));
  expect(() => dataFromFile(bytes)).toThrow(kind);
});

test("a module is no scenario", async () => {
  await expect(readScenario("x.wasm.v1", TOKEN, example, BUILT_IN_CHAINS)).rejects.toThrow("is a Wasm module");
});

test("a schema of another contract, of one type or in JSON is named", () => {
  const [{ bytes: other }] = outlineOf(example("permit/permit.wasm.v1")).customSections;
  expect(deploy(TOKEN, other).warnings).toContainEqual(
    expect.stringContaining('the schema has the contract "vouchers"'),
  );
  expect(deploy(TOKEN).warnings).not.toContainEqual(expect.stringContaining("schema"));
  // This is a list of accounts, as a wallet takes it.
  expect(() => deploy(TOKEN, "EAEL")).toThrow("the schema of one type");
  expect(() => deploy(TOKEN, '{ "contractName": "token", "entrypoints": {} }')).toThrow("this is JSON");
});

test("the commands say what a module lacks, or is in place of a contract", async () => {
  const bare = write("receiver.wasm", example("token/receiver.wasm"));
  const text = '(module (func (export "concordium_schema_function_token.mint") (result i32) (i32.const 0)))';
  const [inspected, typed, ofSchema, plain, broken] = await Promise.all([
    tollway("inspect", bare),
    tollway("types", bare),
    tollway("check", write("schema.wasm", await assemble(text))),
    tollway("check", write("plain.wat", "(module (func (param f32)))"), "--chain", "none"),
    tollway("check", write("broken.wat", "(module (func (result i32)))"), "--chain", "none"),
  ]);
  expect(inspected.stdout).toContain("the module has no schema");
  expect(typed).toMatchObject({ status: 0, stderr: expect.stringContaining("the module has no schema") });
  expect(ofSchema.stdout).toContain("the build from which the schema is made");
  expect([plain.status, broken.status]).toEqual([0, 1]);
});
