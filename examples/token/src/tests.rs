use crate::*;
use concordium_std::test_env::TestEnv;

const ALICE_ACCOUNT: AccountAddress = AccountAddress([1; 32]);
const BOB_ACCOUNT: AccountAddress = AccountAddress([2; 32]);
const ALICE: Address = Address::Account(ALICE_ACCOUNT);
const BOB: Address = Address::Account(BOB_ACCOUNT);

fn host_where_alice_holds(amount: u64) -> Host<State> {
    let mut state_builder = StateBuilder::open(StateApi::open());
    let mut state = State::new(&mut state_builder, MetadataUrl { url: String::new(), hash: None });
    claim_eq!(state.mint(ALICE, amount.into()), Ok(()));
    Host { state, state_builder }
}

fn send_from_alice_to_bob(host: &mut Host<State>, sender: Address, amount: u64) -> Outcome {
    let (to, data) = (Receiver::Account(BOB_ACCOUNT), AdditionalData::empty());
    let transfers: Transfers =
        vec![Transfer { token_id: TokenIdUnit(), amount: amount.into(), from: ALICE, to, data }].into();
    TestEnv.set_receive_sender(sender).set_parameter(0, &to_bytes(&transfers));
    transfer(&ReceiveContext::default(), host, &mut Logger::init())
}

#[concordium_test]
fn a_transfer_moves_the_amount_and_logs_it() {
    let mut host = host_where_alice_holds(100);
    claim_eq!(send_from_alice_to_bob(&mut host, ALICE, 30), Ok(()));
    claim_eq!(host.state.balance(ALICE), 70.into());
    claim_eq!(host.state.balance(BOB), 30.into());
    let event = Event::Transfer(TransferEvent { token_id: TokenIdUnit(), amount: 30.into(), from: ALICE, to: BOB });
    claim_eq!(TestEnv.get_event(0), Some(to_bytes(&event)));
}

#[concordium_test]
fn an_overdraft_is_rejected() {
    let mut host = host_where_alice_holds(100);
    claim_eq!(send_from_alice_to_bob(&mut host, ALICE, 101), Err(Error::InsufficientFunds));
}

#[concordium_test]
fn only_an_operator_spends_for_another() {
    let mut host = host_where_alice_holds(100);
    claim_eq!(send_from_alice_to_bob(&mut host, BOB, 1), Err(Error::Unauthorized));
    host.state.update_operator(ALICE, BOB, &OperatorUpdate::Add);
    claim_eq!(send_from_alice_to_bob(&mut host, BOB, 1), Ok(()));
}

#[concordium_test]
fn only_the_owner_mints() {
    let mut host = host_where_alice_holds(0);
    TestEnv.set_receive_owner(ALICE_ACCOUNT).set_receive_sender(BOB);
    claim_eq!(mint(&ReceiveContext::default(), &mut host, &mut Logger::init()), Err(Error::Unauthorized));
}

#[concordium_test]
fn the_supply_cannot_overflow() {
    let mut host = host_where_alice_holds(u64::MAX);
    claim_eq!(host.state.mint(BOB, 1.into()), Err(Error::Custom(Fault::SupplyOverflow)));
}
