//! A counter in ten shards. Each shard is a key of its own, so calls on different shards do not conflict.
#![no_std]
#![no_main]
use we_cdk::*;

const PREFIX: String = "shard_";
const SHARDS: Integer = 10;

#[action]
fn _constructor() {
    for shard in 0..SHARDS {
        let key = join!(string :: PREFIX, to_string_int!(shard));
        set_storage!(integer :: key => 0);
    }
}

/// Fails with 110 for a shard that does not exist.
#[action]
fn increment_1(shard: String) {
    let key = join!(string :: PREFIX, shard);
    let count = get_storage!(integer :: key);
    set_storage!(integer :: key => count + 1);
}
