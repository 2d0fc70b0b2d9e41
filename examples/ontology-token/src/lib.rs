//! A token for today's Ontology, which can also ask another token for a balance.
#![no_std]

use ontio_std::abi::{Decoder, EventBuilder, Sink, Source};
use ontio_std::prelude::*;
use ontio_std::{database, runtime};

const SUPPLY_KEY: &[u8] = b"supply";

fn require(condition: bool, complaint: &str) {
    if !condition {
        runtime::panic(complaint);
    }
}

fn next<'a, T: Decoder<'a>>(source: &mut Source<'a>) -> T {
    source.read().unwrap_or_else(|_| runtime::panic("malformed input"))
}

fn balance_of(holder: &Address) -> U128 {
    database::get(holder).unwrap_or_default()
}

fn set_balance(holder: &Address, balance: U128) {
    if balance.is_zero() {
        database::delete(holder);
    } else {
        database::put(holder, balance);
    }
}

fn init(owner: &Address, supply: U128) -> bool {
    require(runtime::storage_read(SUPPLY_KEY).is_none(), "the token has its supply already");
    require(runtime::check_witness(owner), "the owner has not signed");
    database::put(SUPPLY_KEY, supply);
    set_balance(owner, supply);
    true
}

fn transfer(from: &Address, to: &Address, amount: U128) -> bool {
    require(runtime::check_witness(from), "the holder has not signed");
    let held = balance_of(from);
    require(held >= amount, "the balance is too low");
    set_balance(from, held - amount);
    set_balance(to, balance_of(to) + amount);
    EventBuilder::new().string("transfer").address(from).address(to).number(amount).notify();
    true
}

fn balance_at(token: &Address, holder: &Address) -> U128 {
    let mut request = Sink::new(32);
    request.write(("balanceOf", holder));
    next(&mut Source::new(&runtime::call_contract(token, request.bytes())))
}

#[no_mangle]
pub fn invoke() {
    let input = runtime::input();
    let source = &mut Source::new(&input);
    let mut reply = Sink::new(16);
    match next::<&[u8]>(source) {
        b"init" => reply.write(init(next(source), next(source))),
        b"transfer" => reply.write(transfer(next(source), next(source), next(source))),
        b"balanceOf" => reply.write(balance_of(next(source))),
        b"balanceAt" => reply.write(balance_at(next(source), next(source))),
        _ => runtime::panic("unknown method"),
    }
    runtime::ret(reply.bytes())
}
