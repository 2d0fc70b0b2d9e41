import { expect, it } from "vitest";
import { formatAccountAddress, formatContractAddress, parseAccountAddress, parseContractAddress } from "./address.ts";

// From the Web SDK's AccountAddress.fromBuffer.
const ZEROS = "2wkBET2rRgE8pahuaczxKbmv7ciehqsne57F9gtzf1PVdr2VP3";
const ONES = "4tVMTu4hrMTGeAQpAEzueCYqEESJQgkaH9DVJNnzK1mzCNiNFw";

it("writes and reads an account address in Base58Check", () => {
  expect(parseAccountAddress(ZEROS)).toEqual(new Uint8Array(32));
  expect(formatAccountAddress(new Uint8Array(32).fill(255))).toBe(ONES);
});

it("gives each caller bytes of its own", () => {
  parseAccountAddress(ONES).fill(0);
  parseAccountAddress(ONES).fill(0);
  expect(parseAccountAddress(ONES)).toEqual(new Uint8Array(32).fill(255));
});

it("says why text is no account address", () => {
  expect(() => parseAccountAddress(`${ZEROS.slice(0, -1)}z`)).toThrow("checksum");
  expect(() => parseAccountAddress("2".repeat(1e6))).toThrow("50 Base58 characters");
});

it("writes and reads a contract address with all its digits", () => {
  expect(formatContractAddress({ index: 2n ** 64n - 1n, subindex: 0n })).toBe("<18446744073709551615,0>");
  expect(parseContractAddress("<18446744073709551615, 7>")).toEqual({ index: 2n ** 64n - 1n, subindex: 7n });
  for (const text of ["<0,18446744073709551616>", "<-1,0>", "<0>", "0,0"]) {
    expect(() => parseContractAddress(text)).toThrow("as in <0,0>");
  }
});
