// The imports of env1. Each returns its error code, and the transform leaves any other results in registers.ts.

export declare function get_balance(
  asset: usize,
  assetLength: i32,
  holder: usize,
  holderLength: i32,
  type: i32,
  version: i32,
): i32;
export declare function transfer(
  asset: usize,
  assetLength: i32,
  holder: usize,
  holderLength: i32,
  type: i32,
  version: i32,
  amount: i64,
): i32;
export declare function issue(
  name: usize,
  nameLength: i32,
  description: usize,
  descriptionLength: i32,
  quantity: i64,
  decimals: i64,
  reissuable: bool,
): i32;
export declare function block(field: usize, fieldLength: i32): i32;
export declare function tx(field: usize, fieldLength: i32): i32;
export declare function get_payments(): i32;
export declare function get_payment_asset_id(index: i64): i32;
export declare function get_payment_amount(index: i64): i32;
