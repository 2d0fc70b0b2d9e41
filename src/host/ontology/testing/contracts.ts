import wabt from "wabt";
import { Chain, type CallOptions, type ChainOptions, type Receipt } from "../../../chain/index.ts";
import { ontology } from "../index.ts";
import type { OntologyOptions } from "../options.ts";

const assembler = await wabt();

/** The first 20 bytes of the SHA-256 of her name. */
export const ALICE = "2bd806c97f0e00af1a1fc3328fa763a9269723c8";

export function wasm(fields: string): Uint8Array {
  return assembler.parseWat("test", `(module ${fields})`).toBinary({}).buffer;
}

export function hex(text: string): string {
  return Array.from(text, (character) => character.charCodeAt(0).toString(16).padStart(2, "0")).join("");
}

/** Bytes as they stand in a data segment. */
export function escaped(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => `\\${byte.toString(16).padStart(2, "0")}`).join("");
}

export function newChain(options: ChainOptions & OntologyOptions["chain"] = {}): Chain<OntologyOptions> {
  return new Chain(ontology, { accounts: { alice: {}, bob: {} }, ...options });
}

/** Gives the instance's address. */
export function install(chain: Chain<OntologyOptions>, name: string, code: Uint8Array, address?: string): string {
  const deployed = chain.deploy(code, { as: name });
  if (deployed.outcome !== "success") throw new Error(deployed.message);
  return chain.init(name, { as: name, address }).address as string;
}

export function runOnce(code: Uint8Array, options: CallOptions & OntologyOptions["call"] = {}, entry = "m"): Receipt {
  const chain = newChain();
  install(chain, "c", code);
  return chain.call("c", entry, options);
}

/** Declares each import that a body calls. The signatures are written out again here, apart from the host's. */
function importsOf(body: string, signatures: Record<string, string>, prefix = ""): string {
  const names = new Set(Array.from(body.matchAll(/call \$(\w+)/g), (found) => found[1]));
  const declare = (name: string) => {
    const [parameters, results] = signatures[name].split("->");
    return `(import "env" "${prefix}${name}" (func $${name} (param ${parameters}) (result ${results})))`;
  };
  return [...names].map(declare).join("\n");
}

/** A bare number stands for an `i32.const`, if it has `#` before it. */
function expand(body: string): string {
  return body.replace(/#(-?\w+)/g, "(i32.const $1)");
}

function signatures(groups: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(groups).flatMap(([type, names]) => names.split(" ").map((name) => [name, type])),
  );
}

export const LEGACY_SIGNATURES = signatures({
  "-> i32": "getTempRet0 GetBlockHeight GetCaller GetSelfAddress",
  "i32 ->": "DeleteStorage RuntimeNotify",
  "i32 -> i32": "malloc arrayLen ReadInt32Param ReadStringParam JsonMashalParams RawMashalParams GetStorage",
  "i32 -> i64": "ReadInt64Param",
  "i32 i32 ->": "PutStorage",
  "i32 i32 -> i32": "calloc strcmp read_message JsonMashal JsonMashalResult",
  "i32 i32 i32 ->": "JsonUnmashal JsonUnmashalInput RawUnmashal",
  "i32 i32 i32 -> i32": "memcpy memset callContract",
});

export const CURRENT_SIGNATURES = signatures({
  "->": "contract_destroy",
  "-> i32": "input_length call_output_length block_height",
  "-> i64": "timestamp",
  "i32 ->": "get_input get_call_output self_address caller_address entry_address",
  "i32 -> i32": "check_witness current_blockhash current_txhash",
  "i32 i32 ->": "return panic notify debug storage_delete",
  "i32 i32 i32 ->": "sha256",
  "i32 i32 i32 -> i32": "call_contract",
  "i32 i32 i32 i32 ->": "storage_write",
  "i32 i32 i32 i32 i32 -> i32": "storage_read",
  [`${"i32 ".repeat(14)}-> i32`]: "contract_create contract_migrate",
});

/** Literals that legacy bodies may use. `@name` in a body is the address of one. */
const LITERALS = ["int", "int64", "string", "int_array", "int64_array", "key", "other"];

/** A contract for the 2018 VM, as text. The body has `$method`, `$args` and `$a`. */
export function legacyText(body: string, rest = "(memory 1)"): string {
  const data = LITERALS.map((text, index) => `(data (i32.const ${16 * (index + 1)}) "${text}\\00")`).join("");
  const code = expand(body.replace(/@(\w+)/g, (_, text: string) => `#${16 * (LITERALS.indexOf(text) + 1)}`));
  return `${importsOf(body, LEGACY_SIGNATURES)} ${rest} ${data}
    (func (export "invoke") (param $method i32) (param $args i32) (result i32) (local $a i32) ${code})`;
}

export function legacy(body: string, rest?: string): Uint8Array {
  return wasm(legacyText(body, rest));
}

/** A contract for today's interface, with one page of memory. Imports are called without their prefix. */
export function current(body: string, rest = ""): Uint8Array {
  return wasm(
    `${importsOf(body, CURRENT_SIGNATURES, "ontio_")} (memory 1) ${rest} (func (export "invoke") ${expand(body)})`,
  );
}
