// Typed bindings for Waves Enterprise contracts. AssemblyScript has no exceptions, so the first failure is remembered:
// after it nothing here changes the chain, a read that fails gives 0 or nothing, and the export returns its code.
import * as env0 from "./env0";
import * as env1 from "./env1";
import { error } from "./registers";
import { bytesOf, check, flagOf, integerOf, textOf, utf8 } from "./results";

export { utf8 };

const EXCEPTION = 300;

/** As an asset's id. */
export const SYSTEM_TOKEN = new Uint8Array(0);
/** As a contract's id. */
export const THIS = SYSTEM_TOKEN;

export function failed(): bool {
  return error() != 0;
}

/** Fails the call with 300 and a message, unless the condition holds. Tells whether the call may go on. */
export function require(condition: bool, message: string): bool {
  if (!condition && !failed()) {
    const text = utf8(message);
    check(env0.require(text.dataStart, text.length));
    check(EXCEPTION);
  }
  return !failed();
}

export function hasKey(key: string, contract: Uint8Array = THIS): bool {
  const name = utf8(key);
  return flagOf(env0.contains_key(contract.dataStart, contract.length, name.dataStart, name.length));
}

/** Like the other getters, it fails with 110 for a key that is missing or holds another type. */
export function getInteger(key: string, contract: Uint8Array = THIS): i64 {
  const name = utf8(key);
  return integerOf(env0.get_storage_int(contract.dataStart, contract.length, name.dataStart, name.length));
}

export function getBoolean(key: string, contract: Uint8Array = THIS): bool {
  const name = utf8(key);
  return flagOf(env0.get_storage_bool(contract.dataStart, contract.length, name.dataStart, name.length));
}

export function getBinary(key: string, contract: Uint8Array = THIS): Uint8Array {
  const name = utf8(key);
  return bytesOf(env0.get_storage_binary(contract.dataStart, contract.length, name.dataStart, name.length));
}

export function getString(key: string, contract: Uint8Array = THIS): string {
  const name = utf8(key);
  return textOf(env0.get_storage_string(contract.dataStart, contract.length, name.dataStart, name.length));
}

export function setInteger(key: string, value: i64): void {
  const name = utf8(key);
  if (!failed()) check(env0.set_storage_int(name.dataStart, name.length, value));
}

export function setBoolean(key: string, value: bool): void {
  const name = utf8(key);
  if (!failed()) check(env0.set_storage_bool(name.dataStart, name.length, value));
}

export function setBinary(key: string, value: Uint8Array): void {
  const name = utf8(key);
  if (!failed()) check(env0.set_storage_binary(name.dataStart, name.length, value.dataStart, value.length));
}

export function setString(key: string, value: string): void {
  const name = utf8(key);
  const text = utf8(value);
  if (!failed()) check(env0.set_storage_string(name.dataStart, name.length, text.dataStart, text.length));
}

/** In milliseconds since 1970. */
export function blockTime(): i64 {
  return integerOf(env0.get_block_timestamp());
}

export function blockHeight(): i64 {
  return integerOf(env0.get_block_height());
}

/** Who sent the transaction, in nested calls too. */
export function sender(): Uint8Array {
  return bytesOf(env0.get_tx_sender());
}

export function transactionId(): Uint8Array {
  const field = utf8("txId");
  return bytesOf(env1.tx(field.dataStart, field.length));
}

/** The id of the calling contract; empty in the outermost call. */
export function caller(): Uint8Array {
  return bytesOf(env0.caller());
}

export function paymentCount(): i32 {
  return <i32>integerOf(env1.get_payments());
}

export function paymentAsset(index: i32): Uint8Array {
  return bytesOf(env1.get_payment_asset_id(index));
}

export function paymentAmount(index: i32): i64 {
  return integerOf(env1.get_payment_amount(index));
}

/** Someone who can hold assets. */
export class Holder {
  private constructor(
    private readonly id: Uint8Array,
    private readonly type: i32,
    private readonly version: i32,
  ) {}

  static address(address: Uint8Array): Holder {
    return new Holder(address, 0, 1);
  }

  static alias(alias: string): Holder {
    return new Holder(utf8(alias), 0, 2);
  }

  static contract(id: Uint8Array = THIS): Holder {
    return new Holder(id, 1, 1);
  }

  balance(asset: Uint8Array = SYSTEM_TOKEN): i64 {
    const id = this.id;
    return integerOf(env1.get_balance(asset.dataStart, asset.length, id.dataStart, id.length, this.type, this.version));
  }

  /** From this contract's balance. It runs no code at the recipient. */
  pay(amount: i64, asset: Uint8Array = SYSTEM_TOKEN): void {
    const id = this.id;
    if (failed()) return;
    check(env1.transfer(asset.dataStart, asset.length, id.dataStart, id.length, this.type, this.version, amount));
  }

  /** To an address or an alias. Gives the lease's id. */
  lease(amount: i64): Uint8Array {
    const id = this.id;
    if (failed()) return new Uint8Array(0);
    if (this.version == 2) return bytesOf(env0.lease_alias(id.dataStart, id.length, amount));
    return bytesOf(env0.lease_address(id.dataStart, id.length, amount));
  }
}

export function cancelLease(id: Uint8Array): void {
  if (!failed()) check(env0.cancel_lease(id.dataStart, id.length));
}

/** Gives the new asset's id. */
export function issue(name: string, description: string, quantity: i64, decimals: i32, reissuable: bool): Uint8Array {
  if (failed()) return new Uint8Array(0);
  const title = utf8(name);
  const about = utf8(description);
  return bytesOf(
    env1.issue(title.dataStart, title.length, about.dataStart, about.length, quantity, decimals, reissuable),
  );
}

export function reissue(asset: Uint8Array, amount: i64, reissuable: bool): void {
  if (!failed()) check(env0.reissue(asset.dataStart, asset.length, amount, reissuable));
}

export function burn(asset: Uint8Array, amount: i64): void {
  if (!failed()) check(env0.burn(asset.dataStart, asset.length, amount));
}

/**
 * `new Call(id, "supply").integer(3).payment(100).run()`. The host has one queue of arguments, so run each call before
 * you start the next.
 */
export class Call {
  constructor(
    private readonly contract: Uint8Array,
    private readonly name: string,
  ) {}

  integer(value: i64): Call {
    env0.call_arg_int(value);
    return this;
  }

  boolean(value: bool): Call {
    env0.call_arg_bool(value);
    return this;
  }

  binary(value: Uint8Array): Call {
    check(env0.call_arg_binary(value.dataStart, value.length));
    return this;
  }

  string(value: string): Call {
    const text = utf8(value);
    check(env0.call_arg_string(text.dataStart, text.length));
    return this;
  }

  payment(amount: i64, asset: Uint8Array = SYSTEM_TOKEN): Call {
    check(env0.call_payment(asset.dataStart, asset.length, amount));
    return this;
  }

  /** The callee's failure becomes this call's. */
  run(): void {
    const name = utf8(this.name);
    if (!failed())
      check(env0.call_contract(this.contract.dataStart, this.contract.length, name.dataStart, name.length));
  }
}

export function equal(left: Uint8Array, right: Uint8Array): bool {
  return flagOf(env0.binary_equals(left.dataStart, left.length, right.dataStart, right.length));
}

/** In decimal. It takes less fuel than `toString`. */
export function integerToString(value: i64): string {
  return textOf(env0.to_string_int(value));
}

export function parseInteger(text: string): i64 {
  const digits = utf8(text);
  return integerOf(env0.parse_int(digits.dataStart, digits.length));
}

export function toBase58(bytes: Uint8Array): string {
  return textOf(env0.to_base_58_string(bytes.dataStart, bytes.length));
}

export function fromBase58(text: string): Uint8Array {
  const digits = utf8(text);
  return bytesOf(env0.base_58(digits.dataStart, digits.length));
}

export function sha256(bytes: Uint8Array): Uint8Array {
  return bytesOf(env0.sha256(bytes.dataStart, bytes.length));
}

export function keccak256(bytes: Uint8Array): Uint8Array {
  return bytesOf(env0.keccak256(bytes.dataStart, bytes.length));
}

export function blake2b256(bytes: Uint8Array): Uint8Array {
  return bytesOf(env0.blake2b256(bytes.dataStart, bytes.length));
}

export function fastHash(bytes: Uint8Array): Uint8Array {
  return bytesOf(env0.fast_hash(bytes.dataStart, bytes.length));
}

export function secureHash(bytes: Uint8Array): Uint8Array {
  return bytesOf(env0.secure_hash(bytes.dataStart, bytes.length));
}

export function verifySignature(message: Uint8Array, signature: Uint8Array, key: Uint8Array): bool {
  return flagOf(
    env0.sig_verify(
      message.dataStart,
      message.length,
      signature.dataStart,
      signature.length,
      key.dataStart,
      key.length,
    ),
  );
}
