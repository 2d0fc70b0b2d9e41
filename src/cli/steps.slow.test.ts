import { existsSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import { expect, test, vi } from "vitest";
import { COMMANDS } from "./commands.ts";
import { scratchFolder } from "./testing/tollway.ts";

const write = scratchFolder();
const inFolder = (name) => path.join(path.dirname(write("note", "")), name);
const example = (name) => path.join(import.meta.dirname, "../../examples", name);

/** Runs a command in this process, which is much quicker than starting one. */
async function tollway(name, ...words) {
  const command = new Command(name).exitOverride().configureOutput({ writeErr() {} });
  (await COMMANDS[name].load()).define(command);
  let text = "";
  const spy = vi.spyOn(process.stdout, "write").mockImplementation((part) => Boolean((text += part)));
  try {
    await command.parseAsync(words, { from: "user" });
    return { status: process.exitCode ?? 0, text, ...(words.includes("--json") && JSON.parse(text)) };
  } finally {
    spy.mockRestore();
    process.exitCode = undefined;
  }
}

const onStore =
  (db) =>
  (...words) =>
    tollway(...words, "--db", inFolder(db), "--json");

test("a token lives in a folder from step to step, and its state goes through a file", async () => {
  const step = onStore("token");
  const start = ["--args", `{ "url": "u", "hash": { "None": [] }, }`];
  const grants = write("grants.json", `\ufeff[{ "owner": { "Account": ["bob"] }, "amount": "5" }]`);
  await step("deploy", example("token/token.wasm.v1"));
  expect(await step("init", "token", ...start)).toMatchObject({ status: 0, address: "<0,0>" });
  expect(await step("call", "token", "mint", "--args-file", grants, "--sender", "bob")).toMatchObject({
    status: 1,
    outcome: "rejected",
  });
  const { stateHash } = await step("call", "token", "mint", "--args-file", grants);
  await step("view", "token", "mint", "--args-file", grants);
  expect(await step("view", "token", "totalSupply")).toMatchObject({ return: "5", stateHash });

  await step("init", "token", ...start);
  await step("state", "token", "--export", inFolder("state.bin"));
  expect(await step("state", "<1,0>", "--import", inFolder("state.bin"))).toMatchObject({ stateHash });
  expect((await step("view", "<1,0>", "totalSupply")).return).toBe("5");
  expect((await step("state")).instances).toMatchObject([{ name: "token", address: "<0,0>" }]);

  await tollway("compile", example("token/token.wasm.v1"), "-o", inFolder("token.mjs"));
  expect((await step("view", "token", "totalSupply", "--translation", inFolder("token.mjs"))).return).toBe("5");
  await expect(step("view", "token", "totalSupply", "--translation", grants)).rejects.toThrow(
    "grants.json: this is not",
  );
});

test("state is read by key and by prefix", async () => {
  const step = onStore("shards");
  await step("deploy", example("waves-counter/counter.wasm"), "--abi", example("waves-counter/counter.json"));
  await step("init", "counter");
  await step("call", "counter", "increment_1", "--args", `{ "shard": "3" }`);
  expect((await step("state", "counter", "--text", "--key", "shard_3")).value).toBe("000000000000000001");
  expect((await step("state", "counter", "--prefix", "0x7368")).entries).toHaveLength(10);
  expect(await step("state", "counter", "--key", "ff")).toMatchObject({ status: 1, value: null });
  await expect(step("state", "countr")).rejects.toThrow(`Did you mean "counter"?`);
  await expect(step("state", "counter", "--export", inFolder("no.bin"))).rejects.toThrow("no file format");
  await expect(step("call", "counter", "f", "--args", "1", "--args-hex", "01")).rejects.toThrow("cannot be used with");
  await expect(step("deploy", example("token/token.wasm.v1"), "--chain", "concordium")).rejects.toThrow(`"waves"`);
});

test("a mistake makes no store", async () => {
  const step = onStore("none");
  await expect(step("call", "token", "mint")).rejects.toThrow("`tollway deploy` makes one");
  await expect(step("deploy", example("token/token.wasm.v1"), "--set", "protocl=6")).rejects.toThrow("protocol");
  await expect(step("deploy", example("token/token.wasm.v1"), "--set", "protocol=99")).rejects.toThrow("protocol");
  expect(existsSync(inFolder("none"))).toBe(false);
});

test("an output never replaces its input", async () => {
  const file = write("plain.wat", "(module)");
  await expect(tollway("compile", file, "--out", file)).rejects.toThrow("would be overwritten");
});

test.each([["check"], ["inspect"], ["inspect", "--json"], ["disasm"], ["disasm", "--js"], ["test"]])(
  "no escape code in a name reaches the output of %s %s",
  async (name, ...flags) => {
    const mark = name === "test" ? "" : "\\c2\\9b";
    const file = write(
      "odd.wat",
      `(module (import "concordium" "\\1b[2J${mark}" (func)) (func (export "concordium_test \\1b[2J${mark}") call 0))`,
    );
    const { text } = await tollway(name, file, ...flags);
    expect([text.includes("[2J"), /[^\P{Cc}\n]/u.test(text)]).toEqual([true, false]);
  },
);

test("unit tests end with their count, and a failure gives 1", async () => {
  const file = write(
    "t.wat",
    `(module (func (export "concordium_test a")) (func (export "concordium_test b") unreachable))`,
  );
  expect(await tollway("test", file)).toMatchObject({
    status: 1,
    text: expect.stringMatching(/1 passed, 1 failed\n$/),
  });
  expect(await tollway("test", file, "-t", "a", "--json")).toMatchObject({ status: 0, passed: 1, failed: 0 });
  await expect(tollway("test", write("empty.wat", "(module)"))).rejects.toThrow("no unit tests");
});
