//! The work itself, in ordinary Rust that is tuned to no engine.

use concordium_std::{collections::BTreeMap, vec, Box, Vec};
use core::{cmp::Ordering, hint::black_box};
use primitive_types::U256;
use sha2::{Digest, Sha256};
use tiny_keccak::{Hasher, Keccak};

/// Marsaglia's xorshift, so that every engine is given the same data.
struct Random(u32);

impl Random {
    fn new() -> Self {
        Self(0x9e37_79b9)
    }

    fn next(&mut self) -> u32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        self.0
    }

    fn bytes<const N: usize>(&mut self) -> [u8; N] {
        core::array::from_fn(|_| self.next() as u8)
    }
}

fn mix(checksum: u64, value: u64) -> u64 {
    checksum.wrapping_mul(31).wrapping_add(value)
}

/// Hashes a 1 KiB message `rounds` times, each digest replacing the start of the message.
fn hash_chain(rounds: u32, hash: impl Fn(&[u8]) -> [u8; 32]) -> u64 {
    let mut message: [u8; 1024] = Random::new().bytes();
    for _ in 0..rounds {
        let digest = hash(&message);
        message[..32].copy_from_slice(&digest);
    }
    u64::from_le_bytes(core::array::from_fn(|index| message[index]))
}

pub fn sha256(rounds: u32) -> u64 {
    hash_chain(rounds, |message| Sha256::digest(message).into())
}

pub fn keccak(rounds: u32) -> u64 {
    hash_chain(rounds, |message| {
        let (mut hasher, mut digest) = (Keccak::v256(), [0; 32]);
        hasher.update(message);
        hasher.finalize(&mut digest);
        digest
    })
}

/// Multiplies two 256-bit numbers in full and divides by a third, as an exchange prices a swap.
pub fn wide(rounds: u32) -> u64 {
    let mut random = Random::new();
    let [mut value, mut factor, divisor] = [(); 3].map(|()| U256::from_little_endian(&random.bytes::<32>()));
    for _ in 0..rounds {
        let (quotient, remainder) = value.full_mul(factor).div_mod(divisor.into());
        value = U256::try_from(remainder).expect("a remainder is less than its divisor");
        factor = factor.overflowing_add(quotient.low_u128().into()).0;
    }
    value.0.into_iter().fold(0, mix)
}

struct Order {
    price: u32,
    quantity: u16,
    id: u32,
}

type Comparison = fn(&Order, &Order) -> Ordering;

/// Sorts `count` orders three ways with the standard stable sort.
pub fn sort(count: u32) -> u64 {
    let comparisons: [Comparison; 3] = [
        |left, right| left.price.cmp(&right.price),
        |left, right| right.quantity.cmp(&left.quantity).then(left.price.cmp(&right.price)),
        |left, right| left.id.cmp(&right.id),
    ];
    let mut random = Random::new();
    let mut orders: Vec<_> =
        (0..count).map(|id| Order { price: random.next(), quantity: random.next() as u16, id }).collect();
    let mut checksum = 0;
    // Hiding the pointers keeps the compiler from turning the indirect calls into direct ones.
    for compare in black_box(comparisons) {
        orders.sort_by(compare);
        checksum = orders.iter().map(|order| order.id.into()).fold(checksum, mix);
    }
    checksum
}

/// Inserts, appends to and removes heap-allocated entries of an ordered map, `operations` times in all.
pub fn maps(operations: u32) -> u64 {
    const KEYS: u32 = 4096;
    let mut random = Random::new();
    let mut histories: BTreeMap<Box<[u8]>, Vec<u64>> = BTreeMap::new();
    let mut checksum = 0;
    for _ in 0..operations {
        let key = [b"account/".as_slice(), &(random.next() % KEYS).to_be_bytes()].concat().into_boxed_slice();
        let value = u64::from(random.next());
        match value % 4 {
            0 => checksum = histories.remove(&key).into_iter().flatten().fold(checksum, mix),
            1 => drop(histories.insert(key, vec![value])),
            _ => histories.entry(key).or_default().push(value),
        }
    }
    histories.into_values().flatten().fold(checksum, mix)
}

/// Counts the Collatz steps of every number up to `limit`: arithmetic and branches, with no memory or calls.
pub fn collatz(limit: u32) -> u64 {
    let mut steps = 0;
    for mut value in 1..=u64::from(limit) {
        while value != 1 {
            value = if value % 2 == 0 { value / 2 } else { 3 * value + 1 };
            steps += 1;
        }
    }
    steps
}
