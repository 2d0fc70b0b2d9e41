//! Keeps each customer's points, for the shops that its owner has enrolled.

use crate::{ensure_owner, Credit, Error, Outcome};
use concordium_std::*;

const MULTIPLIER: u64 = if cfg!(feature = "double-points") { 2 } else { 1 };

#[derive(Serial, DeserialWithState)]
#[concordium(state_parameter = "S")]
struct State<S = StateApi> {
    balances: StateMap<AccountAddress, u64, S>,
    shops: StateSet<ContractAddress, S>,
}

#[derive(Serial, SchemaType)]
enum Event {
    Awarded(Credit),
    Redeemed(Credit),
}

#[derive(Serialize, SchemaType)]
struct Redemption {
    shop: ContractAddress,
    points: u64,
}

#[init(contract = "points", event = "Event")]
fn init(_ctx: &InitContext, builder: &mut StateBuilder) -> InitResult<State> {
    Ok(State { balances: builder.new_map(), shops: builder.new_set() })
}

#[receive(contract = "points", name = "enrol", parameter = "ContractAddress", error = "Error", mutable)]
fn enrol(ctx: &ReceiveContext, host: &mut Host<State>) -> Outcome {
    ensure_owner(ctx)?;
    host.state_mut().shops.insert(ctx.parameter_cursor().get()?);
    Ok(())
}

#[receive(contract = "points", name = "award", parameter = "Credit", error = "Error", enable_logger, mutable)]
fn award(ctx: &ReceiveContext, host: &mut Host<State>, logger: &mut Logger) -> Outcome {
    let enrolled = matches!(ctx.sender(), Address::Contract(shop) if host.state().shops.contains(&shop));
    ensure!(enrolled, Error::Unauthorized);
    let Credit { customer, points } = ctx.parameter_cursor().get()?;
    let points = points.checked_mul(MULTIPLIER).ok_or(Error::TooManyPoints)?;
    let mut balance = host.state_mut().balances.entry(customer).or_insert(0);
    *balance = balance.checked_add(points).ok_or(Error::TooManyPoints)?;
    Ok(logger.log(&Event::Awarded(Credit { customer, points }))?)
}

#[receive(contract = "points", name = "redeem", parameter = "Redemption", error = "Error", enable_logger, mutable)]
fn redeem(ctx: &ReceiveContext, host: &mut Host<State>, logger: &mut Logger) -> Outcome {
    let Address::Account(customer) = ctx.sender() else { bail!(Error::Unauthorized) };
    let Redemption { shop, points } = ctx.parameter_cursor().get()?;
    ensure!(host.state().shops.contains(&shop), Error::Unauthorized);
    // The points go before the shop is called, so a shop that calls back cannot have them spent twice.
    debit(host.state_mut(), customer, points)?;
    let credit = Credit { customer, points };
    host.invoke_contract(&shop, &credit, EntrypointName::new_unchecked("payOut"), Amount::zero())?;
    Ok(logger.log(&Event::Redeemed(credit))?)
}

fn debit(state: &mut State, customer: AccountAddress, points: u64) -> Outcome {
    let mut balance = state.balances.get_mut(&customer).ok_or(Error::TooFewPoints)?;
    *balance = balance.checked_sub(points).ok_or(Error::TooFewPoints)?;
    Ok(())
}

#[receive(contract = "points", name = "balanceOf", parameter = "AccountAddress", return_value = "u64", error = "Error")]
fn balance_of(ctx: &ReceiveContext, host: &Host<State>) -> Outcome<u64> {
    Ok(host.state().balances.get(&ctx.parameter_cursor().get()?).map_or(0, |balance| *balance))
}

#[receive(contract = "points", name = "upgrade", parameter = "ModuleReference", error = "Error", low_level)]
fn upgrade(ctx: &ReceiveContext, host: &mut LowLevelHost) -> Outcome {
    crate::upgrade(ctx, host)
}
