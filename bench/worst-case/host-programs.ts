import { ed25519 } from "@noble/curves/ed25519.js";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { toHex } from "../../src/common/bytes.ts";
import { endless, type SlowProgram } from "./contract.ts";

const words = (count: number): string => `(param ${"i32 ".repeat(count)})`;
const TYPES: Readonly<Record<string, string>> = {
  get_policy_section: `${words(3)} (result i32)`,
  log_event: `${words(2)} (result i32)`,
  get_slot_time: "(result i64)",
  get_receive_invoker: words(1),
  get_receive_owner: words(1),
  get_receive_self_address: words(1),
  get_receive_self_balance: "(result i64)",
  get_receive_sender: words(1),
  get_receive_entrypoint_size: "(result i32)",
  get_receive_entrypoint: words(1),
  get_parameter_size: `${words(1)} (result i32)`,
  get_parameter_section: `${words(4)} (result i32)`,
  write_output: `${words(3)} (result i32)`,
  verify_ed25519_signature: `${words(4)} (result i32)`,
  verify_ecdsa_secp256k1_signature: `${words(3)} (result i32)`,
  hash_sha2_256: words(3),
  hash_sha3_256: words(3),
  hash_keccak_256: words(3),
  state_lookup_entry: `${words(2)} (result i64)`,
  state_create_entry: `${words(2)} (result i64)`,
  state_delete_entry: `${words(2)} (result i32)`,
  state_delete_prefix: `${words(2)} (result i32)`,
  state_iterate_prefix: `${words(2)} (result i64)`,
  state_iterator_next: "(param i64) (result i64)",
  state_iterator_delete: "(param i64) (result i32)",
  state_iterator_key_size: "(param i64) (result i32)",
  state_iterator_key_read: "(param i64 i32 i32 i32) (result i32)",
  state_entry_read: "(param i64 i32 i32 i32) (result i32)",
  state_entry_size: "(param i64) (result i32)",
  state_entry_write: "(param i64 i32 i32 i32) (result i32)",
  state_entry_resize: "(param i64 i32) (result i32)",
  invoke: `${words(3)} (result i64)`,
  upgrade: `${words(1)} (result i64)`,
};
const imports = Object.entries(TYPES)
  .map(([name, type]) => `(import "concordium" "${name}" (func $${name} ${type}))`)
  .join("\n");

type Argument = number | string;

function call(name: string, ...operands: Argument[]): string {
  return `(call $${name} ${operands.map((each) => (typeof each === "number" ? `(i32.const ${each})` : each)).join(" ")})`;
}

function statement(name: string, ...operands: Argument[]): string {
  return TYPES[name].includes("result") ? `(drop ${call(name, ...operands)})` : call(name, ...operands);
}

function looping(name: string, operands: Argument[], setUp = "", functions = ""): SlowProgram {
  const title = `${name}(${operands.filter((each) => typeof each === "number").join(", ")})`;
  return { name: title, imports, functions, body: setUp + endless(statement(name, ...operands)) };
}

const HANDLE = "(local.get $handle)";
const [KEY, OUTPUT, LARGE] = [0, 100_000, 60_000];
const NEXT_KEY = "(i32.store (i32.const 0) (i32.mul (i32.load (i32.const 0)) (i32.const 1664525)))";
const CREATE = statement("state_create_entry", KEY, 4);
const ENTRY = `(local.set $handle ${call("state_create_entry", KEY, 4)}) ${statement("state_entry_resize", HANDLE, 2000)}`;
const ITERATOR = `(local.set $handle ${call("state_iterate_prefix", KEY, 0)})`;
const data = (address: number, bytes: Uint8Array): string =>
  `(data (i32.const ${address}) "${toHex(bytes).replace(/../g, "\\$&")}")`;

/** Good signatures, since a bad one may be turned down before the costly part. */
function signatureChecks(): SlowProgram[] {
  const [secret, digest] = [new Uint8Array(32).fill(7), new Uint8Array(32).fill(9)];
  const signed = (key: Uint8Array, signature: Uint8Array): string =>
    data(100, key) + data(200, signature) + data(300, digest);
  const edwards = signed(ed25519.getPublicKey(secret), ed25519.sign(digest, secret));
  const koblitz = signed(secp256k1.getPublicKey(secret), secp256k1.sign(digest, secret, { prehash: false }));
  return [
    looping("verify_ed25519_signature", [100, 200, 300, 32], "", edwards),
    looping("verify_ecdsa_secp256k1_signature", [100, 200, 300], "", koblitz),
  ];
}

function sequence(name: string, setUp: string, ...steps: string[]): SlowProgram {
  return { name, imports, body: setUp + endless(steps.join(" ")) };
}

export const HOST_PROGRAMS: readonly SlowProgram[] = [
  ...["get_slot_time", "get_receive_self_balance", "get_receive_entrypoint_size"].map((name) => looping(name, [])),
  ...["invoker", "owner", "self_address", "sender", "entrypoint"].map((name) =>
    looping(`get_receive_${name}`, [OUTPUT]),
  ),
  looping("get_parameter_size", [0]),
  looping("get_parameter_section", [0, OUTPUT, 0, 0]),
  looping("get_policy_section", [OUTPUT, 1, 0]),
  looping("log_event", [0, 0]),
  looping("write_output", [0, 1, 0]),
  ...["sha2", "sha3", "keccak"].flatMap((hash) =>
    [0, LARGE].map((size) => looping(`hash_${hash}_256`, [0, size, OUTPUT])),
  ),
  ...signatureChecks(),
  looping("state_lookup_entry", [KEY, 4], CREATE),
  looping("state_delete_entry", [KEY, 3], CREATE),
  looping("state_delete_prefix", [KEY, 0]),
  looping("state_iterate_prefix", [KEY, 0], CREATE),
  looping("state_iterator_next", [HANDLE], CREATE + ITERATOR),
  looping("state_iterator_key_size", [HANDLE], CREATE + ITERATOR),
  looping("state_iterator_key_read", [HANDLE, OUTPUT, 1, 0], CREATE + ITERATOR),
  looping("state_entry_size", [HANDLE], ENTRY),
  ...[7, 63, 2000].flatMap((size) =>
    ["read", "write"].map((kind) => looping(`state_entry_${kind}`, [HANDLE, OUTPUT, size, 0], ENTRY)),
  ),
  looping("state_entry_resize", [HANDLE, 2000], ENTRY),
  sequence("state_create_entry of new keys", "", NEXT_KEY, CREATE),
  sequence("create and delete", "", CREATE, statement("state_delete_entry", KEY, 4)),
  sequence(
    "iterate, step and delete",
    CREATE,
    ITERATOR,
    statement("state_iterator_next", HANDLE),
    statement("state_iterator_delete", HANDLE),
  ),
  looping("invoke", [4, 0, 0]),
  looping("upgrade", [0]),
];
