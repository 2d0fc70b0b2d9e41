//! Each operation and each error of a dry run. The prices are those of Concordium's node.

use crate::{transactions::expiry, Context};
use anyhow::Result;
use concordium_rust_sdk::{
    common::types::Amount,
    types::{
        smart_contracts::{ContractContext, OwnedParameter, OwnedReceiveName},
        transactions::construct,
        AbsoluteBlockHeight, ContractAddress,
    },
    v2::{
        dry_run::{DryRunError, DryRunTransaction, ErrorResult},
        BlockIdentifier::LastFinal,
    },
};

macro_rules! assert_fails {
    ($operation:expr, $pattern:pat) => {
        match $operation.await {
            Err(DryRunError::OperationFailed { result: $pattern, .. }) => {}
            Err(other) => panic!("{other:?}"),
            Ok(_) => panic!("it succeeded"),
        }
    };
}

pub async fn check(context: &mut Context, token: Option<ContractAddress>) -> Result<()> {
    let (from, to, coins) = (context.wallet.address, context.other, Amount::from_micro_ccd);
    let before = context.client.get_account_info(&from.into(), LastFinal).await?.response;
    let mut run = context.client.begin_dry_run().await?;
    assert_eq!((run.energy_quota().energy, run.timeout().as_secs()), (1_000_000, 30));
    assert_fails!(run.get_account_info(&from.into()), ErrorResult::NoState);
    assert_fails!(run.load_block_state(AbsoluteBlockHeight::from(999)), ErrorResult::BlockNotFound);
    assert_eq!(run.load_block_state(LastFinal).await?.quota_remaining.energy, 1_000_000 - 200 - 2 * 2000);
    assert_fails!(run.mint_to_account(&from, coins(u64::MAX)), ErrorResult::AmountOverLimit { .. });
    assert_fails!(run.get_instance_info(&ContractAddress::new(99, 0)), ErrorResult::InstanceNotFound);

    let transfer = |energy: u64| DryRunTransaction {
        sender: from,
        energy_amount: energy.into(),
        payload: construct::transfer(1, from, 1.into(), expiry(), to, coins(99)).encoded,
        signatures: vec![],
    };
    assert_fails!(run.run_transaction(transfer(200)), ErrorResult::EnergyInsufficient { .. });
    assert_fails!(run.run_transaction(transfer(u64::MAX)), ErrorResult::BalanceInsufficient { .. });
    run.set_timestamp(5.into()).await?;
    run.mint_to_account(&from, coins(1000)).await?;
    assert_eq!(run.run_transaction(transfer(501)).await?.inner.energy_cost.energy, 501);
    let after = run.get_account_info(&from.into()).await?.inner;
    assert_eq!(after.account_amount, before.account_amount + coins(1000 - 501 - 99));
    assert_eq!(after.account_nonce, before.account_nonce.next());

    if let Some(token) = token {
        run.get_instance_info(&token).await?;
        let mut call = ContractContext::new(token, OwnedReceiveName::new("token.balanceOf".into())?);
        assert_fails!(run.invoke_instance(&call), ErrorResult::InvokeFailure { .. });
        call.parameter = OwnedParameter::new_unchecked([&[1, 0, 0, 0], &from.0[..]].concat());
        assert_eq!(run.invoke_instance(&call).await?.inner.return_value.expect("it returns").value, [1, 0, 42]);
    }
    let outside = context.client.get_account_info(&from.into(), LastFinal).await?.response;
    assert_eq!((outside.account_amount, outside.account_nonce), (before.account_amount, before.account_nonce));
    Ok(())
}
