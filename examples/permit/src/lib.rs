//! Vouchers that their holder can give away without paying a fee: the holder signs, and a sponsor sends (CIS-3).
#![no_std]
use concordium_std::*;

const GIVE: &str = "give";

#[derive(Serial, DeserialWithState)]
#[concordium(state_parameter = "S")]
struct State<S = StateApi> {
    vouchers: StateMap<AccountAddress, u32, S>,
    nonces: StateMap<AccountAddress, u64, S>,
}

#[derive(Serialize, SchemaType)]
struct Gift {
    to: AccountAddress,
    count: u32,
}

/// What a holder signs. CIS-3 fixes its layout.
#[derive(Serialize, SchemaType)]
struct PermitMessage {
    contract_address: ContractAddress,
    nonce: u64,
    timestamp: Timestamp,
    entry_point: OwnedEntrypointName,
    #[concordium(size_length = 2)]
    payload: Vec<u8>,
}

#[derive(Serialize, SchemaType)]
struct Permit {
    signature: AccountSignatures,
    signer: AccountAddress,
    message: PermitMessage,
}

#[derive(Serialize, SchemaType)]
#[concordium(repr(u8))]
enum Event {
    Given { from: AccountAddress, gift: Gift },
    #[concordium(tag = 250)]
    Nonce { nonce: u64, account: AccountAddress },
}

#[derive(Serial, SchemaType, Reject)]
enum Error {
    #[from(ParseError)]
    ParseParams,
    #[from(LogError)]
    LogFailed,
    NotAnAccount,
    TooFewVouchers,
    WrongContract,
    WrongEntrypoint,
    WrongNonce,
    WrongSignature,
    Expired,
}

/// The parameter says who holds how many vouchers at the start.
#[init(contract = "vouchers", parameter = "Gift", event = "Event")]
fn init(ctx: &InitContext, builder: &mut StateBuilder) -> InitResult<State> {
    let Gift { to, count } = ctx.parameter_cursor().get()?;
    let mut vouchers = builder.new_map();
    let _ = vouchers.insert(to, count);
    Ok(State { vouchers, nonces: builder.new_map() })
}

#[receive(contract = "vouchers", name = "give", parameter = "Gift", error = "Error", enable_logger, mutable)]
fn give(ctx: &ReceiveContext, host: &mut Host<State>, logger: &mut Logger) -> Result<(), Error> {
    let Address::Account(from) = ctx.sender() else { bail!(Error::NotAnAccount) };
    hand_over(host.state_mut(), logger, from, ctx.parameter_cursor().get()?)
}

#[receive(
    contract = "vouchers",
    name = "permit",
    parameter = "Permit",
    error = "Error",
    crypto_primitives,
    enable_logger,
    mutable
)]
fn permit(
    ctx: &ReceiveContext,
    host: &mut Host<State>,
    logger: &mut Logger,
    crypto: &CryptoPrimitives,
) -> Result<(), Error> {
    let Permit { signature, signer, message } = ctx.parameter_cursor().get()?;
    ensure_eq!(message.contract_address, ctx.self_address(), Error::WrongContract);
    ensure!(message.timestamp > ctx.metadata().slot_time(), Error::Expired);
    ensure!(message.entry_point.as_entrypoint_name() == EntrypointName::new_unchecked(GIVE), Error::WrongEntrypoint);
    let nonce = host.state().nonces.get(&signer).map_or(0, |nonce| *nonce);
    ensure_eq!(message.nonce, nonce, Error::WrongNonce);

    // A wallet puts the address and eight zero bytes first, so that no message can pass for a transaction.
    let digest = crypto.hash_sha2_256(&to_bytes(&(signer, 0u64, &message))).0;
    ensure!(matches!(host.check_account_signature(signer, &signature, &digest), Ok(true)), Error::WrongSignature);

    let _ = host.state_mut().nonces.insert(signer, nonce + 1);
    hand_over(host.state_mut(), logger, signer, from_bytes(&message.payload)?)?;
    Ok(logger.log(&Event::Nonce { nonce, account: signer })?)
}

#[receive(contract = "vouchers", name = "countOf", parameter = "AccountAddress", return_value = "u32")]
fn count_of(ctx: &ReceiveContext, host: &Host<State>) -> ReceiveResult<u32> {
    let holder: AccountAddress = ctx.parameter_cursor().get()?;
    Ok(host.state().vouchers.get(&holder).map_or(0, |count| *count))
}

fn hand_over(state: &mut State, logger: &mut Logger, from: AccountAddress, gift: Gift) -> Result<(), Error> {
    let held = state.vouchers.get(&from).map_or(0, |count| *count);
    let _ = state.vouchers.insert(from, held.checked_sub(gift.count).ok_or(Error::TooFewVouchers)?);
    *state.vouchers.entry(gift.to).or_insert(0) += gift.count;
    Ok(logger.log(&Event::Given { from, gift })?)
}
