import { execFileSync } from "node:child_process";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { decodeValue, encodeValue, readSchemaFile, readTypeSchema } from "./index.ts";
import { bytes, struct, type, u32 } from "./testing/hex.ts";

describe("a hostile schema is refused", () => {
  it("for deep nesting", () => {
    expect(() => type(`${"10 00".repeat(96)} 02`)).toThrow("nested deeper than the limit of 96");
    expect(() => type("0f".repeat(500_000))).toThrow("nested deeper than the limit of 96");
  });

  it.each(["14 00", "14 01", "15", "1f"])("for a huge count after %s", (opening) => {
    expect(() => type(`${opening} ffffffff 00`)).toThrow("a count of 4294967295");
  });

  it("for more variants than a tag can tell apart", () => {
    expect(() => type(`15 ${u32(65537)} ${"0000000002".repeat(65537)}`)).toThrow("more than 65536 variants");
  });

  it("for its size", () => {
    for (const read of [readSchemaFile, readTypeSchema]) {
      expect(() => read(new Uint8Array(5 * 2 ** 20))).toThrow("over the limit of 1048576");
    }
  });
});

describe("hostile bytes are refused", () => {
  it.each([
    ["a list of 2^32 units", "10 02 00", "ffffffff"],
    ["a list of 2^64 units", "10 03 00", "ff".repeat(8)],
    ["an array of 2^32 empty structs", "13 ffffffff 14 02", ""],
    ["arrays that double at each level", `${"13 02000000".repeat(90)} 00`, ""],
    ["many long lists of units", "10 00 10 01 00", "ff".repeat(511)],
    ["a long name in every item", `10 01 ${struct({ ["n".repeat(100_000)]: "00" })}`, "ffff"],
  ])("for %s", (_name, schema, hex) => {
    expect(() => decodeValue(type(schema), bytes(hex))).toThrow(/more than their limit of \d+ values/);
  });

  it.each(["16 03", "1d 03", "1e ffffffff"])("for a length past the end in type %s", (schema) => {
    expect(() => decodeValue(type(schema), bytes("ff".repeat(8)))).toThrow(/needs \d+ bytes/);
  });

  it("for an endless number", () => {
    expect(() => decodeValue(type("1b ffffffff"), new Uint8Array(1e6).fill(255))).toThrow("limit of 256 bytes");
  });
});

describe("hostile JSON is refused", () => {
  it("for an endless number", () => {
    expect(() => encodeValue(type("1b ffffffff"), "9".repeat(1e7))).toThrow("from 0 to 2^1792 - 1");
  });

  it("for shared parts that double at each level", () => {
    const doubling = (leaf) => Array.from({ length: 60 }).reduce((value) => [value, value], leaf);
    const arrays = "13 02000000".repeat(60);
    expect(() => encodeValue(type(`${arrays} 00`), doubling(null))).toThrow("more values than the limit");
    expect(() => encodeValue(type(`${arrays} 16 02`), doubling("a".repeat(1e5)))).toThrow("longer than the limit");
  });
});

it("takes a long list of real values", () => {
  const list = new Uint8Array(4 + 300_000);
  list.set(bytes(u32(300_000)));
  expect(decodeValue(type(`10 02 ${struct({ a: "02" })}`), list)).toHaveLength(300_000);
});

it("walks the deepest types on a small stack", () => {
  const script = path.join(import.meta.dirname, "testing", "deepest.ts");
  const output = execFileSync(process.execPath, ["--stack-size=200", "--import", "tsx", script], { encoding: "utf8" });
  expect(output.trim()).toBe("3");
});
