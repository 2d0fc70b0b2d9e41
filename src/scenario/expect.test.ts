import { expect, test } from "vitest";
import { findMismatches } from "./expect.ts";

const RECEIPT = {
  gas: "10",
  code: -1,
  returnHex: "0aff6131",
  return: { id: "0aff", text: "a1", large: 2n ** 64n - 1n, none: null },
  events: [{ address: "<0,0>", hex: "ab" }],
  storage: { "0a": "ff", ab: { type: "string", value: "cd" } },
  objects: { c0: { owner: "c1" } },
};

test.each([
  { gas: 10, code: "-1" },
  { return: { large: "18446744073709551615", none: null }, message: null },
  { returnHex: "0x0AFF6131", events: [{ hex: "AB" }], return: { id: "0x0AFF" } },
  { storage: { "0x0A": "FF" }, objects: { C0: { owner: "0xC1" } } },
])("%o matches", (expected) => {
  expect(findMismatches(expected, RECEIPT)).toEqual([]);
});

test.each([
  [{ gas: "0x10" }, `gas: expected "0x10", got "10"`],
  [{ return: { large: 2n ** 64n - 2n } }, "return.large: "],
  [{ return: { text: "A1" } }, "return.text: "],
  [{ storage: { ab: { value: "CD" } } }, "storage.ab.value: "],
  [{ storage: { AB: { value: "cd" } } }, "storage.AB: "],
  [{ events: [] }, "events: expected a list of 0, got one of 1"],
  [{ events: [{ hex: "00ab" }] }, "events[0].hex: "],
  [{ events: {} }, "events: "],
  [{ gas: null }, "gas: expected null"],
  [{ returnhex: "" }, `Did you mean "returnHex"?`],
  [{ constructor: {} }, "got nothing"],
])("%o does not", (expected, message) => {
  expect(findMismatches(expected, RECEIPT)).toMatchObject([{ message: expect.stringContaining(message) }]);
});
