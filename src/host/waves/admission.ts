// What the node checks in a transaction before it runs any code. Each function gives the reason for a refusal, or
// undefined.
import { decodeUtf8Leniently, encodeUtf8 } from "../../common/bytes.ts";
import { quote } from "../../common/text.ts";
import { ID_BYTES, SYSTEM_TOKEN } from "./ids.ts";
import type { Invocation } from "./transaction.ts";
import { walkList } from "./values.ts";

const LONGEST_KEY = 100;
const LONGEST_CONTRACT_NAME = 200;
/** `ExecutableTransaction.MaxBytes`. */
const MOST_TRANSACTION_BYTES = 125 * 1024;

/** Besides visible ASCII and Russian letters, the node lets pass what Java calls white space (`findNotValid`). */
// eslint-disable-next-line no-control-regex
const FORBIDDEN_IN_KEY = /[^\t-\r\x1c-~\u0410-\u044f\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000]/u;

// The sizes below are those of the node's binary form (`TxScheme`), with one signature, the validation policy `any`,
// and no optional field.
const COUNT = 2;
const OPTION = 1;
const I64 = 8;
/** A marker, the type, the version, the sender's key, the timestamp, and a list of one signature. */
export const ENVELOPE_BYTES = 3 + 32 + I64 + (1 + COUNT + COUNT + 64);
export const CONTRACT_ID_BYTES = COUNT + ID_BYTES;
/** The fee, its asset and the atomic badge. */
const COMMON_BYTES = ENVELOPE_BYTES + I64 + 2 * OPTION;
/** The validation policy, two empty groups, and the stored contract's kind, length and hash. */
const UPLOAD_BYTES = 1 + 2 * COUNT + (1 + 4 + COUNT + 64);

export function assetBytes(asset: string): number {
  return asset === SYSTEM_TOKEN ? OPTION : OPTION + ID_BYTES;
}

/** Returns the size of a transaction 103. Without a name, it counts the shortest that the node takes. */
export function createBytes(code: Uint8Array, invocation: Input, contractName = "c"): number {
  const isConfidential = 1;
  const name = COUNT + encodeUtf8(contractName).length;
  return COMMON_BYTES + name + inputBytes(invocation) + isConfidential + UPLOAD_BYTES + code.length;
}

/** Returns the size of a transaction 104. */
export function callBytes(entry: string, invocation: Input): number {
  const [version, commitment, engine] = [4, OPTION, COUNT + "wasm".length];
  const name = OPTION + COUNT + (/^[ -~]*$/.test(entry) ? entry : encodeUtf8(entry)).length;
  return COMMON_BYTES + CONTRACT_ID_BYTES + inputBytes(invocation) + version + commitment + engine + name;
}

/** Returns the size of a transaction 107. */
export function updateBytes(code: Uint8Array): number {
  return COMMON_BYTES + CONTRACT_ID_BYTES + UPLOAD_BYTES + code.length;
}

type Input = Pick<Invocation, "parameter" | "payments">;

function inputBytes({ parameter, payments }: Input): number {
  let bytes = Math.max(parameter.length, COUNT) + COUNT;
  for (const { asset } of payments) bytes += assetBytes(asset) + I64;
  return bytes;
}

/** `ContractTransactionValidation.validateSize`. */
export function sizeProblem(bytes: number): string | undefined {
  if (bytes <= MOST_TRANSACTION_BYTES) return undefined;
  return `the transaction has ${bytes} bytes, and the node takes at most ${MOST_TRANSACTION_BYTES} (125 KiB)`;
}

/** Tells whether even the smallest transaction that creates a contract from this module is too large. */
export function moduleSizeProblem(code: Uint8Array): string | undefined {
  const most = MOST_TRANSACTION_BYTES - createBytes(new Uint8Array(), { parameter: new Uint8Array(), payments: [] });
  if (code.length <= most) return undefined;
  return `the module has ${code.length} bytes, and the transaction that creates a contract has room for ${most}`;
}

/** `validateContractName`. */
export function nameProblem(name: string | undefined): string | undefined {
  if (name === undefined || (name.length > 0 && name.length <= LONGEST_CONTRACT_NAME)) return undefined;
  return `contractName has ${name.length} characters, and must have 1 to ${LONGEST_CONTRACT_NAME}`;
}

/** The keys of parameters and of storage have the same rules (`validateParams`, `validateResults`). */
export function keyProblem(kind: "parameter" | "storage", key: string): string | undefined {
  if (key === "") return `a ${kind} key is empty`;
  const forbidden = FORBIDDEN_IN_KEY.exec(key)?.[0];
  if (forbidden) {
    return `the ${kind} key ${quote(key)} has ${quote(forbidden)}. Use ASCII, and Russian letters other than ё and Ё`;
  }
  if (key.length <= LONGEST_KEY) return undefined;
  return `the ${kind} key ${quote(key)} has ${key.length} characters, and may have ${LONGEST_KEY}`;
}

/**
 * `validateParams`. Outside the node's JSON a key is optional, since the engine binds by position. There a key may
 * also be repeated, which the engine allows.
 */
export function parametersProblem(list: Uint8Array, areKeysRequired: boolean): string | undefined {
  const seen = areKeysRequired ? new Set<string>() : undefined;
  let problem: string | undefined;
  walkList(list, (keyAt, valueAt) => {
    if (problem || (!seen && isPlain(list, keyAt, valueAt))) return;
    const key = decodeUtf8Leniently(list.subarray(keyAt, valueAt));
    problem = seen?.has(key) ? `two parameters have the key ${quote(key)}` : keyProblem("parameter", key);
    seen?.add(key);
  });
  return problem;
}

/** Most keys are short ASCII, which need not be decoded. */
function isPlain(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] < 0x20 || bytes[at] > 0x7e) return false;
  return end - start <= LONGEST_KEY;
}
