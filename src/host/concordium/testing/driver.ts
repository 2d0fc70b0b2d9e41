import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { Chain } from "../../../chain/index.ts";
import { formatAccountAddress } from "../address.ts";
import { concordium } from "../index.ts";

export const RICH = 10n ** 12n;

export const moduleFile = (name) =>
  readFileSync(new URL(`../../../../spec-tests/vectors/concordium/modules/${name}.wasm`, import.meta.url));

/** Joins bytes, text and lists of them. */
export const bytes = (...parts) =>
  Buffer.concat(parts.flat(Infinity).map((part) => Buffer.from(typeof part === "number" ? [part] : part)));

export function le(value, size) {
  const whole = Buffer.alloc(8);
  whole.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)));
  return whole.subarray(0, size);
}

export const account = (name) => createHash("sha256").update(name).digest();
export const alias = (name) => bytes(account(name).subarray(0, 29), 1, 2, 3);
export const text = (address) => formatAccountAddress(address);
export const contract = (index) => bytes(le(index, 8), le(0, 8));

// Operands and operations of the two driver contracts, whose text explains them.
const number = (value) => bytes(0xf2, le(value, 8));
const resultOf = (operation) => bytes(0xf3, operation);
const pointer = (data) => bytes(0xf4, le(bytes(data).length, 2), data);
const range = (data) => bytes(pointer(data), number(bytes(data).length));
const invoke = (tag, ...payload) => bytes(0x26, tag, range(payload));

export const v1 = {
  invoke,
  finish: (code) => bytes(0x01, number(code)),
  trap: bytes(0x03),
  /** Appends the length and the data that came with the result of an earlier operation. */
  reply: (operation) => bytes(0x05, resultOf(operation)),
  policies: (length) => bytes(0x06, 0, length, 0, 0x00, 0, length),
  log: (data) => bytes(0x07, range(data)),
  balance: bytes(0x0d),
  sender: bytes(0x0e, 0, 0x00, 0, 33),
  lookup: (key) => bytes(0x19, range(key)),
  delete: (key) => bytes(0x1b, range(key)),
  iterate: (prefix) => bytes(0x1d, range(prefix)),
  next: (operation) => bytes(0x1e, resultOf(operation)),
  deleteIterator: (operation) => bytes(0x1f, resultOf(operation)),
  size: (operation) => bytes(0x23, resultOf(operation)),
  create: (key) => bytes(0x1a, range(key)),
  write: (operation, data) => bytes(0x24, resultOf(operation), range(data), 0),
  upgrade: (module) => bytes(0x27, pointer(Buffer.from(module, "hex"))),
  transfer: (to, amount) => invoke(0, to, le(amount, 8)),
  call: (index, operations, amount = 0, entry = "run") =>
    invoke(1, contract(index), le(bytes(operations).length, 2), operations, le(entry.length, 2), entry, le(amount, 8)),
};

/** Each action's number is its place among the actions. */
export const v0 = {
  quit: (code) => bytes(0x02, number(code)),
  trap: bytes(0x03),
  log: (data) => bytes(0x06, range(data)),
  write: (data) => bytes(0x12, range(data), 0),
  accept: bytes(0x14),
  transfer: (to, amount) => bytes(0x15, pointer(to), number(amount)),
  send: (index, operations, amount = 0, name = "driver.run") =>
    bytes(0x16, index, 0, range(name), number(amount), range(operations)),
  and: (left, right) => bytes(0x17, left, right),
  or: (left, right) => bytes(0x18, left, right),
};

export function newChain(options = {}) {
  const accounts = { alice: { balance: RICH }, bob: { balance: RICH }, ...options.accounts };
  return new Chain(concordium, { chain: "concordium", ...options, accounts });
}

/** A chain with one driver of each of these versions, at <0,0> and on. Each is alice's, and holds 100. */
export function drivers(versions, options = {}) {
  const chain = newChain(options);
  for (const version of new Set(versions)) {
    const file = version === 0 ? "driver-v0" : options.protocol === 4 ? "driver-p4" : "driver";
    chain.deploy(moduleFile(file), { version, as: `v${version}` });
  }
  for (const version of versions) chain.init(`v${version}`, { contract: "driver", amount: 100 });
  const perform =
    (kind) =>
    (operations, more = {}) =>
      chain[kind]("<0,0>", "run", { argsBytes: bytes(operations), ...more });
  return { chain, call: perform("call"), view: perform("view") };
}

export const hex = (...parts) => bytes(parts).toString("hex");
/** The results of invoke: a failure's code, and a success with the index of its data. */
export const failure = (code) => le(BigInt(code) << 32n, 8);
export const success = (index = 0) => le(BigInt(index) << 40n, 8);
export const details = (receipt) => receipt.result.details;
export const kinds = (receipt) => details(receipt).trace.map(({ kind }) => kind);
export const keysOf = (chain, address) => chain.listState(address).map(({ key }) => Buffer.from(key).toString());
