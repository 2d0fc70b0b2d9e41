import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { buildContract } from "../entry/build.ts";
import { scratchFolder } from "./testing/tollway.ts";

const write = scratchFolder();
afterEach(() => vi.unstubAllEnvs());

test.each([
  ["Cargo.toml", "Install Rust 1.85"],
  ["a.c", "apt install clang lld"],
  ["a.go", "Install Go 1.24"],
])("without its compiler, %s says what to install", async (name, advice) => {
  vi.stubEnv("PATH", import.meta.dirname);
  await expect(buildContract(write(name, "x"))).rejects.toThrow(advice);
});

test("a source that is missing, unknown or ambiguous is explained", async () => {
  const folder = path.join(path.dirname(write("a.rs", "")), "project");
  await expect(buildContract(folder)).rejects.toThrow("there is no file or folder");
  mkdirSync(folder);
  await expect(buildContract(folder)).rejects.toThrow("has none of Cargo.toml");
  for (const name of ["contract.c", "contract.go"]) writeFileSync(path.join(folder, name), "");
  await expect(buildContract(folder)).rejects.toThrow("several contracts");
  await expect(buildContract(write("a.rs", ""))).rejects.toThrow("is not a contract's source");
  await expect(buildContract(write("b.go", ""), { legacy: true })).rejects.toThrow("no earlier interface");
});
