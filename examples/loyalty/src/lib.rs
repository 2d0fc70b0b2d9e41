//! A loyalty scheme of two contracts that call each other: a `shop` has `points` awarded for each purchase, and
//! `points` has the shop pay out when they are redeemed.
#![no_std]

mod points;
mod shop;

use concordium_std::*;

pub type Outcome<T = ()> = Result<T, Error>;

/// The codes count down from -1.
#[derive(Debug, Reject, Serial, SchemaType)]
pub enum Error {
    #[from(ParseError)]
    BadParameter,
    #[from(LogError)]
    LogFailed,
    Unauthorized,
    TooFewPoints,
    TooManyPoints,
    PartnerRefused,
    #[from(TransferError)]
    PayoutFailed,
    #[from(UpgradeError)]
    UpgradeFailed,
}

impl<T> From<CallContractError<T>> for Error {
    fn from(_: CallContractError<T>) -> Self {
        Self::PartnerRefused
    }
}

/// What each contract tells the other.
#[derive(Serialize, SchemaType)]
pub struct Credit {
    pub customer: AccountAddress,
    pub points: u64,
}

fn ensure_owner(ctx: &ReceiveContext) -> Outcome {
    ensure!(ctx.sender().matches_account(&ctx.owner()), Error::Unauthorized);
    Ok(())
}

/// Takes the low-level host, so that the old code does not read or write a state that the new code may lay out anew.
fn upgrade(ctx: &ReceiveContext, host: &mut LowLevelHost) -> Outcome {
    ensure_owner(ctx)?;
    Ok(host.upgrade(ctx.parameter_cursor().get()?)?)
}
