// A contract with one export for each import. It passes its arguments on, stores the result, and returns the code.
import { assemble } from "../../../files/index.ts";
import { createChain } from "../../index.ts";

/** WEVM's own types, written out apart from the host's tables. B is bytes, and a result follows the error code. */
const TYPES = {
  env0: {
    "B B > i64": "get_storage_int get_balance index_of last_index_of",
    "B B > i32": "get_storage_bool contains_key binary_equals string_equals contains",
    "B B > B": "get_storage_binary get_storage_string join",
    "B i64 >": "set_storage_int burn call_payment",
    "B i32 >": "set_storage_bool",
    "B B >": "set_storage_binary set_storage_string call_contract",
    "B B i64 >": "transfer",
    "B B i64 i32 i32 > B": "issue",
    "B i64 i32 >": "reissue",
    "B i64 > B": "lease_address lease_alias take take_right drop drop_right",
    "B >": "cancel_lease require call_arg_binary call_arg_string",
    "> i64": "get_block_timestamp get_block_height",
    "> B": "get_tx_sender caller",
    "> i32": "get_payments",
    "i32 > B": "get_payment_asset_id to_string_bool",
    "i32 > i64": "get_payment_amount",
    i64: "call_arg_int",
    i32: "call_arg_bool",
    "B B B >": "call_contract_params",
    "B > i64": "parse_int to_int",
    "B > i32": "parse_bool",
    "i64 > B": "to_bytes to_string_int",
    "B > B": "to_le_bytes base_58 to_base_58_string sha256 keccak256 blake2b256 fast_hash secure_hash",
    "B B B > i32": "sig_verify",
  },
  env1: {
    "B B i32 i32 > i64": "get_balance",
    "B B i32 i32 i64 >": "transfer",
    "B B i64 i64 i32 > B": "issue",
    "B > B": "block tx",
    "> i64": "get_payments",
    "i64 > B": "get_payment_asset_id",
    "i64 > i64": "get_payment_amount",
  },
};

const wasmTypes = (text) => text.replaceAll("B", "i32 i32").match(/i\d\d/g) ?? [];

export const PROBES = Object.entries(TYPES).flatMap(([module, types]) =>
  Object.entries(types).flatMap(([type, names]) => {
    const [takes, gives] = type.split(">").map((side) => side.trim());
    const results = gives === undefined ? [] : ["i32", ...wasmTypes(gives)];
    const common = { module, takes, gives, parameters: wasmTypes(takes), results };
    return names.split(" ").map((name) => ({ ...common, name, entry: module === "env1" ? `${name}1` : name }));
  }),
);

const OUT = "(i32.const 0) (i32.const 3)";
const KEEP = {
  i32: `local.set $a (drop (call $set_storage_int ${OUT} (i64.extend_i32_s (local.get $a))))`,
  i64: `local.set $wide (drop (call $set_storage_int ${OUT} (local.get $wide)))`,
  B: `local.set $b local.set $a (drop (call $set_storage_binary ${OUT} (local.get $a) (local.get $b)))`,
};

/** `extra` is more functions, which may call any import by the name of its export. */
export function contractText(extra = "") {
  const imports = PROBES.map(
    ({ module, name, entry, parameters, results }) =>
      `(import "${module}" "${name}" (func $${entry} (param ${parameters.join(" ")}) (result ${results.join(" ")})))`,
  );
  const exports = PROBES.map(
    ({ entry, parameters, gives }) => `
      (func (export "${entry}") (param ${parameters.join(" ")}) (result i32) (local $a i32) (local $b i32) (local $wide i64)
        ${parameters.map((_, index) => `local.get ${index}`).join(" ")} call $${entry}
        ${gives === undefined ? "i32.const 0" : (KEEP[gives] ?? "")})`,
  );
  return `(module (import "env" "memory" (memory 2 16)) ${imports.join("\n")}
    (global (export "__heap_base") i32 (i32.const 1024)) (data (i32.const 0) "out")
    (func (export "_constructor") (result i32) (i32.const 0)) ${exports.join("")} ${extra})`;
}

export const ASSET = "FpnXvGcbBiFKhu7h3eoju2jkJS5CDVUsf9ERUNup2EaC";
export const hex = (digits) => new Uint8Array(Buffer.from(digits, "hex"));

function typed(value) {
  if (typeof value === "boolean") return { type: "boolean", value };
  if (value instanceof Uint8Array || /^ref:/.test(value)) return { type: "binary", value };
  return { type: typeof value === "string" ? "string" : "integer", value };
}

/** Two instances, `c` with 1,000 coins and `d`, so that the next transaction is the third. */
export async function probeChain(extra = "", options = {}) {
  const accounts = { alice: { balance: 5000, assets: { [ASSET]: 10 } }, bob: { aliases: ["miner"] } };
  const chain = createChain({ chain: "waves", time: 1_700_000_000_000, accounts, ...options });
  chain.deploy(await assemble(contractText(extra)), { as: "code" });
  chain.init("code", { as: "c", amount: 1000 });
  chain.init("code", { as: "d" });
  const call = (entry, args = [], more = {}) => chain.call("c", entry, { args: args.map(typed), ...more });
  const storage = (instance) => chain.host.receiptFields(chain.addressOf(instance)).storage;
  /** The import's result; or, unless the call succeeds, its outcome and code. */
  const ask = (entry, args = [], more = {}) => {
    const { outcome, code } = call(entry, args, more);
    if (outcome !== "success") return `${outcome} ${code}`;
    if (!PROBES.find((probe) => probe.entry === entry)?.gives) return "done";
    const { type, value } = storage("c").out;
    return type === "integer" ? BigInt(value) : new Uint8Array(Buffer.from(value.slice(7), "base64"));
  };
  return { chain, call, ask, storage };
}
