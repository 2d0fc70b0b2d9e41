// Parameters of the example token, written out by hand from the CIS-2 standard.
import { readFileSync } from "node:fs";
import { concatBytes, fromHex } from "../../../../common/bytes.ts";
import { sha256Hex } from "../../../../common/hash.ts";
import { parseAccountAddress } from "../../address.ts";

export const TOKEN_CODE = new Uint8Array(
  readFileSync(new URL("../../../../../examples/token/token.wasm.v1", import.meta.url)),
);
export const TOKEN_MODULE = sha256Hex(TOKEN_CODE);
/** An empty metadata URL, with no hash. */
export const TOKEN_INIT = fromHex("000000");
export const MINTED = 1_000_000_000n;

const account = (address: string): Uint8Array => concatBytes([Uint8Array.of(0), parseAccountAddress(address)]);
const list = (items: Uint8Array[]): Uint8Array => concatBytes([Uint8Array.of(items.length, 0), ...items]);

export const tokenParameters = {
  /** `MINTED` for each. */
  mint: (owners: readonly string[]) =>
    list(owners.map((owner) => concatBytes([account(owner), fromHex("8094ebdc03")]))),
  /** Of one token. */
  transfer: (from: string, to: string) =>
    list([concatBytes([fromHex("0001"), account(from), account(to), fromHex("0000")])]),
  balanceOf: (owner: string) => list([concatBytes([fromHex("00"), account(owner)])]),
};

/** From the reply to `balanceOf`, in which the amount is LEB128. */
export function balanceIn(reply: Uint8Array): bigint {
  return reply.subarray(2).reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 0x7f), 0n);
}
