//! A fungible CIS-2 token. The account that creates the instance may mint.
#![no_std]

mod state;
#[concordium_cfg_test]
mod tests {
    include!("tests.rs");
}

use concordium_cis2::*;
use concordium_std::*;
use state::State;

/// There is one token, so its id is the empty byte string.
pub type TokenId = TokenIdUnit;
pub type TokenAmount = TokenAmountU64;
pub type Event = Cis2Event<TokenId, TokenAmount>;
pub type Error = Cis2Error<Fault>;
pub type Outcome<T = ()> = Result<T, Error>;

type Transfers = TransferParams<TokenId, TokenAmount>;
type BalanceQueries = BalanceOfQueryParams<TokenId>;
type Balances = BalanceOfQueryResponse<TokenAmount>;
type MetadataQueries = TokenMetadataQueryParams<TokenId>;

const STANDARDS: [StandardIdentifier<'static>; 2] = [CIS0_STANDARD_IDENTIFIER, CIS2_STANDARD_IDENTIFIER];

/// Reasons to reject beyond those of CIS-2. Their codes count down from -1.
#[derive(Debug, PartialEq, Eq, Reject, Serial, SchemaType)]
pub enum Fault {
    #[from(ParseError)]
    BadParameter,
    #[from(LogError)]
    LogFailed,
    ReceiverRefused,
    SupplyOverflow,
}

impl<T> From<CallContractError<T>> for Fault {
    fn from(_: CallContractError<T>) -> Self {
        Self::ReceiverRefused
    }
}

#[derive(Serialize, SchemaType)]
pub struct Grant {
    pub owner: Address,
    pub amount: TokenAmount,
}

#[derive(Serialize, SchemaType)]
#[concordium(transparent)]
pub struct Grants(#[concordium(size_length = 2)] pub Vec<Grant>);

#[init(contract = "token", parameter = "MetadataUrl", event = "Event", enable_logger)]
fn init(ctx: &InitContext, builder: &mut StateBuilder, logger: &mut Logger) -> InitResult<State> {
    let metadata_url: MetadataUrl = ctx.parameter_cursor().get()?;
    let state = State::new(builder, metadata_url.clone());
    logger.log(&Event::TokenMetadata(TokenMetadataEvent { token_id: TokenIdUnit(), metadata_url }))?;
    Ok(state)
}

#[receive(contract = "token", name = "mint", parameter = "Grants", error = "Error", enable_logger, mutable)]
fn mint(ctx: &ReceiveContext, host: &mut Host<State>, logger: &mut Logger) -> Outcome {
    ensure!(ctx.sender().matches_account(&ctx.owner()), Error::Unauthorized);
    let Grants(grants) = ctx.parameter_cursor().get()?;
    for Grant { owner, amount } in grants {
        host.state_mut().mint(owner, amount)?;
        logger.log(&Event::Mint(MintEvent { token_id: TokenIdUnit(), amount, owner }))?;
    }
    Ok(())
}

#[receive(contract = "token", name = "transfer", parameter = "Transfers", error = "Error", enable_logger, mutable)]
fn transfer(ctx: &ReceiveContext, host: &mut Host<State>, logger: &mut Logger) -> Outcome {
    let TransferParams(transfers): Transfers = ctx.parameter_cursor().get()?;
    let sender = ctx.sender();
    for Transfer { token_id, amount, from, to, data } in transfers {
        ensure!(from == sender || host.state().is_operator(from, sender), Error::Unauthorized);
        host.state_mut().transfer(from, to.address(), amount)?;
        logger.log(&Event::Transfer(TransferEvent { token_id, amount, from, to: to.address() }))?;
        // The balances have moved by now, so a receiver that calls back sees a finished transfer.
        if let Receiver::Contract(receiver, hook) = to {
            let notice = OnReceivingCis2Params { token_id, amount, from, data };
            host.invoke_contract(&receiver, &notice, hook.as_entrypoint_name(), Amount::zero())?;
        }
    }
    Ok(())
}

#[receive(
    contract = "token",
    name = "updateOperator",
    parameter = "UpdateOperatorParams",
    error = "Error",
    enable_logger,
    mutable
)]
fn update_operator(ctx: &ReceiveContext, host: &mut Host<State>, logger: &mut Logger) -> Outcome {
    let UpdateOperatorParams(updates) = ctx.parameter_cursor().get()?;
    let owner = ctx.sender();
    for UpdateOperator { update, operator } in updates {
        host.state_mut().update_operator(owner, operator, &update);
        logger.log(&Event::UpdateOperator(UpdateOperatorEvent { update, owner, operator }))?;
    }
    Ok(())
}

#[receive(
    contract = "token",
    name = "balanceOf",
    parameter = "BalanceQueries",
    return_value = "Balances",
    error = "Error"
)]
fn balance_of(ctx: &ReceiveContext, host: &Host<State>) -> Outcome<Balances> {
    let BalanceQueries { queries } = ctx.parameter_cursor().get()?;
    Ok(BalanceOfQueryResponse(queries.iter().map(|query| host.state().balance(query.address)).collect()))
}

#[receive(
    contract = "token",
    name = "operatorOf",
    parameter = "OperatorOfQueryParams",
    return_value = "OperatorOfQueryResponse",
    error = "Error"
)]
fn operator_of(ctx: &ReceiveContext, host: &Host<State>) -> Outcome<OperatorOfQueryResponse> {
    let OperatorOfQueryParams { queries } = ctx.parameter_cursor().get()?;
    let answers = queries.iter().map(|query| host.state().is_operator(query.owner, query.address));
    Ok(OperatorOfQueryResponse(answers.collect()))
}

#[receive(
    contract = "token",
    name = "tokenMetadata",
    parameter = "MetadataQueries",
    return_value = "TokenMetadataQueryResponse",
    error = "Error"
)]
fn token_metadata(ctx: &ReceiveContext, host: &Host<State>) -> Outcome<TokenMetadataQueryResponse> {
    let MetadataQueries { queries } = ctx.parameter_cursor().get()?;
    Ok(TokenMetadataQueryResponse(vec![host.state().metadata_url(); queries.len()]))
}

#[receive(
    contract = "token",
    name = "supports",
    parameter = "SupportsQueryParams",
    return_value = "SupportsQueryResponse",
    error = "Error"
)]
fn supports(ctx: &ReceiveContext, _host: &Host<State>) -> Outcome<SupportsQueryResponse> {
    let SupportsQueryParams { queries } = ctx.parameter_cursor().get()?;
    let answer = |standard: &StandardIdentifierOwned| {
        if STANDARDS.contains(&standard.as_standard_identifier()) {
            SupportResult::Support
        } else {
            SupportResult::NoSupport
        }
    };
    Ok(SupportsQueryResponse { results: queries.iter().map(answer).collect() })
}

#[receive(contract = "token", name = "totalSupply", return_value = "TokenAmount")]
fn total_supply(_ctx: &ReceiveContext, host: &Host<State>) -> ReceiveResult<TokenAmount> {
    Ok(host.state().supply())
}
