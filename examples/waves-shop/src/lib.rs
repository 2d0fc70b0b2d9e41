//! A shop that sells for the system token, and buys each item from another instance of itself at half the price.
#![no_std]
#![no_main]
use we_cdk::*;

#[interface]
trait supplier_contract {
    fn supply(items: Integer);
}

#[action]
fn _constructor(price: Integer) {
    require!(price > 0, "the price must be positive");
    set_storage!(integer :: "price" => price);
    set_storage!(integer :: "supplied" => 0);
}

/// Takes one payment, pays the supplier, and gives the sender the change.
#[action]
fn buy(supplier: Binary) {
    require!(get_tx_payments!() == 1, "attach one payment");
    let (asset, paid) = get_tx_payment!(0);
    require!(asset.is_empty(), "pay in the system token");
    let price = get_storage!(integer :: "price");
    require!(price > 0 && paid >= price, "the payment is below the price");
    let items = paid / price;
    let cost: Payment = (SYSTEM_TOKEN, items * price / 2);
    call_contract! {
        supplier_contract(supplier)::supply(items)::payments(cost)
    };
    let buyer = tx!(sender);
    transfer!(address => buyer, paid - items * price);
}

#[action]
fn supply(items: Integer) {
    require!(!caller!().is_empty(), "only a contract may order");
    let (asset, paid) = get_tx_payment!(0);
    let price = get_storage!(integer :: "price");
    let covered = items > 0 && price > 0 && paid / items >= price;
    require!(asset.is_empty() && covered, "the supplier asks for more");
    let supplied = get_storage!(integer :: "supplied");
    set_storage!(integer :: "supplied" => supplied + items);
}
