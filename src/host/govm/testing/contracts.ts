import { assemble } from "../../../files/index.ts";
import { createChain } from "../../index.ts";

export const hexOf = (bytes) => Buffer.from(bytes).toString("hex");
export const numbers = (hex) => [...Buffer.from(hex, "hex")];
export const textOf = (hex) => Buffer.from(hex, "hex").toString();

export const SELF = "c0".repeat(20);
export const OTHER = "0d".repeat(20);
export const ALICE = "a1".repeat(20);
export const BOB = "b0".repeat(20);
export const DEFAULT_OBJECT = SELF.padEnd(64, "0");

/** Requests start here, replies go here, and `$give` shows this much of them. */
const [REQUESTS, SCRATCH] = [131072, 8192];
const escaped = (bytes) => hexOf(bytes).replace(/../g, "\\$&");

/**
 * A contract whose every function runs `body`. `(call $note VALUE)` and `(call $dump ADDRESS LENGTH)` add hex to a
 * string, which `(call $give)` returns as the result's data.
 */
export function contract({ imports = "", body = "(call $give)", more = "" }) {
  const start = '{"success":true,"data":"';
  return assemble(`(module ${imports}
    (memory 5)
    (global $out (mut i32) (i32.const ${1024 + start.length}))
    (data (i32.const 16) "0123456789abcdef")
    (data (i32.const 1024) "${escaped(Buffer.from(start))}")
    (func $put (param i32)
      (i32.store8 (global.get $out) (local.get 0))
      (global.set $out (i32.add (global.get $out) (i32.const 1))))
    (func $dump (param $at i32) (param $length i32)
      (loop (if (i32.gt_s (local.get $length) (i32.const 0)) (then
        (call $put (i32.load8_u offset=16 (i32.shr_u (i32.load8_u (local.get $at)) (i32.const 4))))
        (call $put (i32.load8_u offset=16 (i32.and (i32.load8_u (local.get $at)) (i32.const 15))))
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (local.set $length (i32.sub (local.get $length) (i32.const 1)))
        (br 1)))))
    (func $note (param i32) (i32.store (i32.const 0) (local.get 0)) (call $dump (i32.const 0) (i32.const 4)))
    (func $give (result i32)
      (call $put (i32.const 34)) (call $put (i32.const 125)) (i32.sub (global.get $out) (i32.const 1024)))
    (func (export "allocate") (param i32) (result i32) (i32.const 65536))
    (func (export "deallocate") (param i32 i32))
    (func (export "get_buffer_address") (result i32) (i32.const 1024))
    (func (export "handle_contract_call") (param i32 i32) (result i32) (local $n i32) ${body})
    ${more})`);
}

/** One that returns this text as its whole result. */
export function returning(text) {
  const more = `(data (i32.const 1024) "${escaped(Buffer.from(text))}")`;
  return contract({ body: `(i32.const ${Buffer.byteLength(text)})`, more });
}

export const EXCHANGE_IMPORTS = `
  (import "env" "call_host_set" (func $set (param i32 i32 i32 i32) (result i32)))
  (import "env" "call_host_get_buffer" (func $get (param i32 i32 i32 i32) (result i32)))`;

/** One that sends each `[import, id, request]` in turn. An object is sent as JSON, with `contract` filled in. */
export function sending(requests, { self = SELF, then = "(call $give)" } = {}) {
  let [at, body, more] = [REQUESTS, "", ""];
  for (const [via, id, request = ""] of requests) {
    const isRaw = typeof request === "string" || request instanceof Uint8Array;
    const bytes = Buffer.from(isRaw ? request : JSON.stringify({ contract: numbers(self), ...request }));
    more += `(data (i32.const ${at}) "${escaped(bytes)}")`;
    body += `(local.set $n (call $${via} (i32.const ${id}) (i32.const ${at}) (i32.const ${bytes.length}) (i32.const ${SCRATCH})))
      (call $note (local.get $n)) (call $dump (i32.const ${SCRATCH}) (local.get $n))`;
    at += bytes.length;
  }
  return contract({ imports: EXCHANGE_IMPORTS, body: body + then, more });
}

/** What such a contract got: each reply in hex, or the code if there was none. */
export function replies(data) {
  const bytes = Buffer.from(data, "hex");
  const all = [];
  for (let at = 0; at < bytes.length;) {
    const length = bytes.readInt32LE(at);
    all.push(length > 0 ? bytes.toString("hex", at + 4, at + 4 + length) : length);
    at += 4 + Math.max(length, 0);
  }
  return all;
}

export function newChain(options = {}) {
  const accounts = { alice: { address: ALICE, balance: 1000 }, bob: { address: BOB, balance: 50 } };
  return createChain({ chain: "govm", accounts, trace: true, ...options });
}

export function install(chain, code, address = SELF, options = {}) {
  const { module, message } = chain.deploy(code, options);
  if (!module) throw new Error(message);
  chain.init(module, { address });
  return chain;
}

/** Calls the contract once on a new chain. */
export async function callOnce(code, options = {}, chain = newChain()) {
  return install(chain, await code).call(SELF, "Run", options);
}
