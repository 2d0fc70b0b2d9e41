import { expect, test } from "vitest";
import { dataFromFile, decodeText, JsonFile, moduleFromFile } from "./index.ts";

const utf16 = (text) => Buffer.from(text, "utf16le");
const SAVED = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-8 with two marks": (text) => Buffer.from(`\ufeff\ufeff${text}`),
  "UTF-16LE": utf16,
  "UTF-16BE": (text) => utf16(text).swap16(),
  "UTF-16LE with a mark": (text) => utf16(`\ufeff${text}`),
  "UTF-16BE with a mark": (text) => utf16(`\ufeff${text}`).swap16(),
};
const HEX = "0061736d01000000010401600000030201000a040102000b";
const MODULE = Buffer.from(HEX, "hex");
const ENVELOPE = Buffer.from(`0000000100000018${HEX}`, "hex");
const read = async (bytes, name = "m") => Buffer.from(await moduleFromFile(name, Buffer.from(bytes)));

test.each(Object.entries(SAVED))("%s is read", async (_name, save) => {
  expect(decodeText(save(`{"é😀": 1}\r\n`))).toBe(`{"é😀": 1}\r\n`);
  expect(Buffer.from(dataFromFile(save(`{"é": 1}`))).toString()).toBe(`{"é": 1}`);
  for (const text of [HEX, MODULE.toString("base64"), ";; é\r\n(module (func $named))"]) {
    expect(await read(save(text))).toEqual(MODULE);
  }
});

test("a module may be binary, or hex or Base64 in the usual dress", async () => {
  for (const bytes of [MODULE, ENVELOPE, MODULE.subarray(0, 14), MODULE.subarray(0, 8)]) {
    const [hex, base64] = [bytes.toString("hex"), bytes.toString("base64")];
    const hexes = [`0x${hex.toUpperCase()}\r\n`, hex.replace(/../g, "$& "), hex.replace(/.{6}/g, "$&\n"), `"${hex}"\n`];
    const base64s = [`base64:${base64}`, base64.replace(/.{5}/g, "$&\r\n"), bytes.toString("base64url")];
    for (const form of [bytes, ...hexes, ...base64s]) expect(await read(form), String(form)).toEqual(bytes);
  }
});

test("other bytes are left for a validator or a host", async () => {
  expect((await read("hello")).toString()).toBe("hello");
  for (const bytes of [Uint8Array.of(1, 0, 0, 0, 65, 0), Uint8Array.of(0xff, 0xff, 3)]) {
    expect(dataFromFile(bytes)).toEqual(bytes);
  }
});

test.each([
  [`${HEX}\n00g0`, `m: line 2, column 3: "g" is not hex`],
  [`${HEX}0`, "m: line 1, column 50: the hex ends in the middle of a byte"],
  ["(module\n  (func i32.ad))", "m: line 2, column 9: "],
  ["(module (func call $none))", "line 1, column 20: undefined function"],
])("%j is refused with its place", async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

test("text that is too deep for the assembler is refused, and the next is assembled", async () => {
  await expect(read(`(module (func ${"(block ".repeat(200_000)}${")".repeat(200_002)}`)).rejects.toThrow(/deep|nest/);
  expect(await read("(module (func))")).toEqual(MODULE);
});

test("a legacy code page is not guessed at", () => {
  expect(() => new JsonFile("s.json", Buffer.from(`{\r\n "é": 1}`, "latin1"))).toThrow(
    "s.json: line 2, column 3: this is not UTF-8",
  );
});
