// Makes transactions as a client would, for benchmarks, fuzzing and tests that cannot wait for the SDK.
import { sign, type KeyObject } from "node:crypto";
import { encodeUtf8, fromHex, NO_BYTES } from "../../../../common/bytes.ts";
import { parseAccountAddress, parseContractAddress } from "../../address.ts";
import { tagged } from "../payloads.ts";
import { digestOf, ITEM_KIND, Writer } from "../wire.ts";

export interface Signer {
  readonly address: string;
  readonly key: KeyObject;
}

interface Terms {
  readonly nonce: number;
  readonly energy?: number;
  /** In seconds. The default is far off. */
  readonly expiry?: number;
}

export const payloads = {
  /** Of a module in its envelope. */
  deploy: (code: Uint8Array): Uint8Array => tagged("deploy").bytes(code).finish(),
  init: (module: string, contract: string, parameter = NO_BYTES): Uint8Array =>
    tagged("init")
      .wide(0n)
      .bytes(fromHex(module))
      .counted(encodeUtf8(`init_${contract}`))
      .counted(parameter)
      .finish(),
  update(address: string, name: string, parameter = NO_BYTES): Uint8Array {
    const { index, subindex } = parseContractAddress(address);
    return tagged("update").wide(0n).wide(index).wide(subindex).counted(encodeUtf8(name)).counted(parameter).finish();
  },
  transfer: (to: string, amount: bigint): Uint8Array =>
    tagged("transfer").bytes(parseAccountAddress(to)).wide(amount).finish(),
};

/** For an account with one key. */
export function signTransaction({ address, key }: Signer, payload: Uint8Array, terms: Terms): Uint8Array {
  const { nonce, energy = 10_000, expiry = 2 ** 40 } = terms;
  const header = {
    sender: parseAccountAddress(address),
    nonce: BigInt(nonce),
    energy: BigInt(energy),
    expiry: BigInt(expiry),
  };
  const body = new Writer().body(header, payload, false).finish();
  const signature = sign(null, digestOf(body, false), key);
  return new Writer()
    .number(ITEM_KIND.plain, 1)
    .signatures([[0, [[0, signature]]]])
    .bytes(body)
    .finish();
}
