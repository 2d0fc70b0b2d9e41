// A signed transaction's id and signature cover its fields in the node's binary form. Numbers there are big-endian.
import { base58 } from "@scure/base";
import { wholeNumber, type World } from "../../../chain/index.ts";
import { concatBytes, encodeUtf8 } from "../../../common/bytes.ts";
import { InputError } from "../../../common/errors.ts";
import { isJsonObject, type Json, type JsonObject } from "../../../common/json.ts";
import { encodeArguments, fromBase64, readPayments } from "../arguments.ts";
import { fastHash, verifySignature } from "../crypto.ts";
import { addressOf, bytesOfId, isAddress, isId, SYSTEM_TOKEN, textOfId } from "../ids.ts";
import { LARGEST_I64 } from "../values.ts";

export interface SignedFields {
  /** These are the fields that the signature covers, with `id`, `sender` and `proofs`. */
  readonly fields: JsonObject;
  readonly id: string;
  readonly publicKey: Uint8Array;
  readonly isAuthentic: boolean;
}

/** It throws an InputError that names the field. */
type Encoder = (value: Json | undefined, where: string, world: World) => Uint8Array;

const POLICIES: unknown[] = ["any", "majority", "majority_with_one_of"];
const WASM_CONTRACT = 1;
const SIGNATURE = /^[1-9A-HJ-NP-Za-km-z]{64,88}$/;

function must(where: string, rule: string): never {
  throw new InputError(`${where} must be ${rule}`);
}

function number(value: bigint | number, size: number): Uint8Array {
  const bytes = new Uint8Array(8);
  new DataView(bytes.buffer).setBigUint64(0, BigInt(value));
  return bytes.subarray(8 - size);
}

function count(length: number, where: string): Uint8Array {
  return length < 2 ** 16 ? number(length, 2) : must(where, "shorter than 65,536");
}

function objectOf(value: Json | undefined, where: string): JsonObject {
  return isJsonObject(value) ? value : must(where, "an object");
}

function stringOf(value: Json | undefined, where: string): string {
  return typeof value === "string" ? value : must(where, "text in quotes");
}

function optional(encode: Encoder): Encoder {
  return (value, ...rest) =>
    (value ?? null) === null ? Uint8Array.of(0) : concatBytes([Uint8Array.of(1), encode(value, ...rest)]);
}

function counted(encode: Encoder): Encoder {
  return (value, where, world) => {
    const bytes = encode(value, where, world);
    return concatBytes([count(bytes.length, where), bytes]);
  };
}

const id: Encoder = (value, where) =>
  typeof value === "string" && isId(value) ? bytesOfId(value) : must(where, "32 bytes in Base58");
const address: Encoder = (value, where) =>
  typeof value === "string" && isAddress(value) ? bytesOfId(value) : must(where, "an address");
const text = counted((value, where) => encodeUtf8(stringOf(value, where)));
const long: Encoder = (value, where) => number(wholeNumber(value, where, LARGEST_I64), 8);
const int: Encoder = (value, where) => number(wholeNumber(value, where, 2n ** 31n - 1n), 4);
const flag: Encoder = (value, where) =>
  typeof value === "boolean" ? Uint8Array.of(Number(value)) : must(where, "true or false");

const addresses: Encoder = (value, where, world) => {
  const list = Array.isArray(value) ? value : must(where, "a list of addresses");
  return concatBytes([count(list.length, where), ...list.map((each, at) => address(each, `${where}[${at}]`, world))]);
};

const params: Encoder = (value, where, { names }) =>
  Array.isArray(value) && value.length === 0
    ? number(0, 2)
    : encodeArguments(value ?? must(where, "a list"), where, names, undefined);

const payments: Encoder = (value, where) => {
  const list = readPayments(value);
  const parts = list.flatMap(({ asset, amount }) => [
    Uint8Array.of(Number(asset !== SYSTEM_TOKEN)),
    bytesOfId(asset),
    number(amount, 8),
  ]);
  return concatBytes([count(list.length, where), ...parts]);
};

const validationPolicy: Encoder = (value, where, world) => {
  const policy = objectOf(value, where);
  const kind = POLICIES.indexOf(policy.type);
  if (kind < 0) must(`${where}.type`, `one of ${POLICIES.join(", ")}`);
  const listed =
    policy.type === "majority_with_one_of" ? [addresses(policy.addresses, `${where}.addresses`, world)] : [];
  return concatBytes([Uint8Array.of(kind), ...listed]);
};

const storedContract: Encoder = (value, where, world) => {
  const { bytecode, bytecodeHash } = objectOf(value, where);
  const code = fromBase64(stringOf(bytecode, `${where}.bytecode`), `${where}.bytecode`);
  return concatBytes([
    Uint8Array.of(WASM_CONTRACT),
    number(code.length, 4),
    code,
    text(bytecodeHash, `${where}.bytecodeHash`, world),
  ]);
};

const contractId = counted(id);
const feeAssetId = optional(id);
const atomicBadge = optional((value, where, world) =>
  optional(address)(objectOf(value, where).trustedSender, `${where}.trustedSender`, world),
);
const GROUPS = { groupParticipants: addresses, groupOwners: addresses };

/** By type and version, the fields that follow those two bytes, in order. */
const FORMS: Partial<Record<string, Record<string, Encoder>>> = {
  "103 7": {
    ...{ senderPublicKey: id, contractName: text, params, fee: long, timestamp: long, feeAssetId, atomicBadge },
    ...{ validationPolicy, payments, isConfidential: flag, ...GROUPS, storedContract },
  },
  "104 7": {
    ...{ senderPublicKey: id, contractId, params, fee: long, timestamp: long, contractVersion: int, feeAssetId },
    ...{ atomicBadge, payments, inputCommitmentOpt: optional(id), contractEngine: text, callFunc: optional(text) },
  },
  "107 6": {
    ...{ senderPublicKey: id, contractId, fee: long, timestamp: long, feeAssetId, atomicBadge, validationPolicy },
    ...{ ...GROUPS, storedContract },
  },
};

/** @throws InputError if a field is missing or malformed, or if the transaction states another id than its own. */
export function readSigned(given: JsonObject, world: World): SignedFields {
  const { type, version, proofs } = given;
  const form = typeof type === "number" && typeof version === "number" ? FORMS[`${type} ${version}`] : undefined;
  if (!form) return must("a signed transaction", "of type 103 or 104 with version 7, or of type 107 with version 6");
  const parts = Object.entries(form).map(([name, encode]) => encode(given[name], name, world));
  const body = concatBytes([Uint8Array.of(type as number, version as number), ...parts]);
  const [ownId, publicKey] = [textOfId(fastHash(body)), parts[0]];
  if ((given.id ?? ownId) !== ownId) must("id", `${ownId}, which is the hash of the transaction's fields`);
  const [proof, ...more] = Array.isArray(proofs) ? proofs : [];
  const isAuthentic =
    typeof proof === "string" &&
    more.length === 0 &&
    SIGNATURE.test(proof) &&
    verifySignature(body, base58.decode(proof), publicKey);
  const covered = Object.fromEntries(Object.keys(form).map((name) => [name, given[name] ?? null]));
  const fields = { type, version, ...covered, id: ownId, sender: addressOf(publicKey), proofs: proofs ?? [] };
  return { fields, id: ownId, publicKey, isAuthentic };
}
