//! A counter. Anyone may add to it, and only its owner may reset it.
#![no_std]

use concordium_std::*;

#[derive(Serialize)]
pub struct State {
    count: u64,
}

/// The codes count down from -1.
#[derive(Debug, PartialEq, Eq, Reject, Serial, SchemaType)]
pub enum Error {
    #[from(ParseError)]
    BadParameter,
    Overflow,
    NotTheOwner,
}

impl State {
    fn add(&mut self, step: u64) -> Result<u64, Error> {
        self.count = self.count.checked_add(step).ok_or(Error::Overflow)?;
        Ok(self.count)
    }
}

#[init(contract = "starter")]
fn init(_ctx: &InitContext, _builder: &mut StateBuilder) -> InitResult<State> {
    Ok(State { count: 0 })
}

#[receive(contract = "starter", name = "add", parameter = "u64", return_value = "u64", error = "Error", mutable)]
fn add(ctx: &ReceiveContext, host: &mut Host<State>) -> Result<u64, Error> {
    let step = ctx.parameter_cursor().get()?;
    host.state_mut().add(step)
}

#[receive(contract = "starter", name = "reset", error = "Error", mutable)]
fn reset(ctx: &ReceiveContext, host: &mut Host<State>) -> Result<(), Error> {
    ensure!(ctx.sender().matches_account(&ctx.owner()), Error::NotTheOwner);
    host.state_mut().count = 0;
    Ok(())
}

#[receive(contract = "starter", name = "get", return_value = "u64")]
fn get(_ctx: &ReceiveContext, host: &Host<State>) -> ReceiveResult<u64> {
    Ok(host.state().count)
}

#[concordium_cfg_test]
mod tests {
    use super::*;

    #[concordium_test]
    fn the_count_does_not_wrap() {
        let mut state = State { count: u64::MAX - 1 };
        claim_eq!(state.add(1), Ok(u64::MAX));
        claim_eq!(state.add(1), Err(Error::Overflow));
    }
}
