// The imports of env0. Each returns its error code, and the transform leaves any other results in registers.ts.

export declare function get_storage_int(contract: usize, contractLength: i32, key: usize, keyLength: i32): i32;
export declare function get_storage_bool(contract: usize, contractLength: i32, key: usize, keyLength: i32): i32;
export declare function get_storage_binary(contract: usize, contractLength: i32, key: usize, keyLength: i32): i32;
export declare function get_storage_string(contract: usize, contractLength: i32, key: usize, keyLength: i32): i32;
export declare function contains_key(contract: usize, contractLength: i32, key: usize, keyLength: i32): i32;
export declare function set_storage_int(key: usize, keyLength: i32, value: i64): i32;
export declare function set_storage_bool(key: usize, keyLength: i32, value: bool): i32;
export declare function set_storage_binary(key: usize, keyLength: i32, value: usize, valueLength: i32): i32;
export declare function set_storage_string(key: usize, keyLength: i32, value: usize, valueLength: i32): i32;
export declare function get_balance(asset: usize, assetLength: i32, address: usize, addressLength: i32): i32;
export declare function transfer(asset: usize, assetLength: i32, address: usize, addressLength: i32, amount: i64): i32;
export declare function issue(
  name: usize,
  nameLength: i32,
  description: usize,
  descriptionLength: i32,
  quantity: i64,
  decimals: i32,
  reissuable: bool,
): i32;
export declare function burn(asset: usize, assetLength: i32, amount: i64): i32;
export declare function reissue(asset: usize, assetLength: i32, amount: i64, reissuable: bool): i32;
export declare function lease_address(recipient: usize, recipientLength: i32, amount: i64): i32;
export declare function lease_alias(recipient: usize, recipientLength: i32, amount: i64): i32;
export declare function cancel_lease(lease: usize, leaseLength: i32): i32;
export declare function get_block_timestamp(): i32;
export declare function get_block_height(): i32;
export declare function get_tx_sender(): i32;
export declare function get_payments(): i32;
export declare function caller(): i32;
export declare function get_payment_asset_id(index: i32): i32;
export declare function get_payment_amount(index: i32): i32;
export declare function require(message: usize, messageLength: i32): i32;
export declare function call_arg_int(value: i64): void;
export declare function call_arg_bool(value: bool): void;
export declare function call_arg_binary(value: usize, valueLength: i32): i32;
export declare function call_arg_string(value: usize, valueLength: i32): i32;
export declare function call_payment(asset: usize, assetLength: i32, amount: i64): i32;
export declare function call_contract(contract: usize, contractLength: i32, name: usize, nameLength: i32): i32;
export declare function call_contract_params(
  contract: usize,
  contractLength: i32,
  name: usize,
  nameLength: i32,
  list: usize,
  listLength: i32,
): i32;
export declare function parse_int(text: usize, textLength: i32): i32;
export declare function parse_bool(text: usize, textLength: i32): i32;
export declare function base_58(text: usize, textLength: i32): i32;
export declare function to_bytes(value: i64): i32;
export declare function to_string_int(value: i64): i32;
export declare function to_string_bool(value: bool): i32;
export declare function to_int(bytes: usize, bytesLength: i32): i32;
export declare function to_le_bytes(bytes: usize, bytesLength: i32): i32;
export declare function to_base_58_string(bytes: usize, bytesLength: i32): i32;
export declare function binary_equals(left: usize, leftLength: i32, right: usize, rightLength: i32): i32;
export declare function string_equals(left: usize, leftLength: i32, right: usize, rightLength: i32): i32;
export declare function join(left: usize, leftLength: i32, right: usize, rightLength: i32): i32;
export declare function contains(haystack: usize, haystackLength: i32, needle: usize, needleLength: i32): i32;
export declare function index_of(haystack: usize, haystackLength: i32, needle: usize, needleLength: i32): i32;
export declare function last_index_of(haystack: usize, haystackLength: i32, needle: usize, needleLength: i32): i32;
export declare function take(bytes: usize, bytesLength: i32, count: i64): i32;
export declare function take_right(bytes: usize, bytesLength: i32, count: i64): i32;
export declare function drop(bytes: usize, bytesLength: i32, count: i64): i32;
export declare function drop_right(bytes: usize, bytesLength: i32, count: i64): i32;
export declare function sha256(bytes: usize, bytesLength: i32): i32;
export declare function keccak256(bytes: usize, bytesLength: i32): i32;
export declare function blake2b256(bytes: usize, bytesLength: i32): i32;
export declare function fast_hash(bytes: usize, bytesLength: i32): i32;
export declare function secure_hash(bytes: usize, bytesLength: i32): i32;
export declare function sig_verify(
  message: usize,
  messageLength: i32,
  signature: usize,
  signatureLength: i32,
  key: usize,
  keyLength: i32,
): i32;
