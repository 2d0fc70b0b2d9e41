// The small services that the node added to the VM in April 2018 (ontio/ontology `vm/wasmvm/exec/service_api.go`, and
// `runtime.go` and `state_machine.go` in `smartcontract/service/wasmvm`).
import { sha1 } from "@noble/hashes/legacy.js";
import { fromByteString, toHex } from "../../../common/bytes.ts";
import { sha256 } from "../../../common/hash.ts";
import { quote } from "../../../common/text.ts";
import { gas, returnHalves, signedOf, trap, type HostFunction } from "../../../machine/index.ts";
import { ADDRESS_BYTES, parseAddress } from "../address.ts";
import { pricedCall } from "../imports.ts";
import { PRICES } from "../prices.ts";
import type { LegacyFrame } from "./frame.ts";
import { parseInt64, textOfBytes } from "./go-text.ts";
import { LEGACY_IMPORTS } from "./imports.ts";

const SHOWN_BYTES = 4096;

const define = pricedCall<LegacyFrame>;

const parse = define("i32 -> i64", PRICES.marshalling, ({ context: { heap } }, block) => {
  if (heap.lengthOf(block) === 0) return returnHalves(0, 0);
  const text = heap.readText(block);
  return give(parseInt64(text) ?? trap(`${quote(textOfBytes(text))} is not a whole number of up to 64 bits`));
});

const log = define("i32 ->", PRICES.event, ({ context: { heap, run } }, block) => {
  const text = heap.readText(block).slice(0, SHOWN_BYTES);
  if (run.tracer?.isFull === false) run.tracer.add({ kind: "print", text: textOfBytes(text) });
});

export const HELPERS: ReadonlyMap<string, HostFunction<LegacyFrame>> = new Map(
  Object.entries({
    Atoi: parse,
    Atoi64: parse,
    Itoa: define("i64 -> i32", PRICES.marshalling, ({ context }, low, high) =>
      context.heap.storeText([`${signedOf(low, high)}`]),
    ),
    I64toa: define("i64 i32 -> i32", PRICES.marshalling, ({ context }, low, high, radix) => {
      if (radix < 2 || radix > 36) trap(`I64toa takes a radix from 2 to 36, not ${radix}`);
      return context.heap.storeText([signedOf(low, high).toString(radix)]);
    }),
    i64add: arithmetic((left, right) => left + right),
    i64Subtract: arithmetic((left, right) => left - right),
    strconcat: define("i32 i32 -> i32", 0, ({ context: { heap } }, left, right) =>
      heap.storeText([heap.readText(left), heap.readText(right)]),
    ),
    SHA1: hashing(sha1),
    SHA256: hashing(sha256),
    ContractLogDebug: log,
    ContractLogInfo: log,
    ContractLogError: log,
    ONT_Runtime_Log: log,
    ONT_Runtime_Notify: LEGACY_IMPORTS.get("RuntimeNotify") as HostFunction<LegacyFrame>,
    ONT_Runtime_GetTime: define("-> i32", 0, ({ context }) => context.run.seconds | 0),
    ONT_Runtime_CheckWitness: define("i32 -> i32", PRICES.hash, ({ context }, block) => {
      const address = witnessIn(context.heap.readWhole(block));
      return Number(context.run.isSignedBy(address) || address === context.caller?.address);
    }),
  }),
);

function arithmetic(operate: (left: bigint, right: bigint) => bigint): HostFunction<LegacyFrame> {
  return define("i64 i64 -> i64", PRICES.block, (_, low, high, otherLow, otherHigh) =>
    give(operate(signedOf(low, high), signedOf(otherLow, otherHigh))),
  );
}

function hashing(hash: (bytes: Uint8Array) => Uint8Array): HostFunction<LegacyFrame> {
  return define("i32 -> i32", PRICES.hash, ({ context: { heap } }, block) => {
    gas.charge(heap.lengthOf(block) * PRICES.hashedByte);
    return heap.store(hash(heap.peek(block)));
  });
}

/** The node takes Base58. Raw bytes are what the earlier `GetCaller` gives. */
function witnessIn(block: string): string {
  if (block.length === ADDRESS_BYTES) return toHex(fromByteString(block));
  const [text] = block.split("\0", 1);
  return parseAddress(text) ?? trap(`${quote(textOfBytes(text))} is no address`);
}

function give(value: bigint): number {
  return returnHalves(Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n)));
}
