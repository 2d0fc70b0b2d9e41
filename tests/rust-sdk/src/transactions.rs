//! The SDK works out the energy of these transactions itself, so each must use exactly its limit.

use crate::Context;
use anyhow::{anyhow, Result};
use concordium_rust_sdk::{
    common::types::{Amount, KeyIndex, KeyPair, Timestamp, TransactionTime},
    contract_client::{ContractInitBuilder, ModuleDeployBuilder, ViewError},
    id::types::{CredentialPublicKeys, VerifyKey},
    types::{
        hashes::TransactionHash,
        smart_contracts::{OwnedParameter, WasmModule},
        transactions::{send, AccountTransaction, EncodedPayload},
        ContractAddress, CredentialRegistrationID, Nonce,
    },
    v2::{AccountIdentifier, BlockIdentifier::LastFinal},
};

pub fn expiry() -> TransactionTime {
    TransactionTime::minutes_after(5)
}

async fn settle(context: &mut Context, transaction: AccountTransaction<EncodedPayload>) -> Result<TransactionHash> {
    let limit = transaction.header.energy_amount;
    let hash = context.client.send_account_transaction(transaction).await?;
    let (_, summary) = context.client.wait_until_finalized(&hash).await?;
    assert!(summary.is_success().known_or_err()?, "{summary:?}");
    assert_eq!(summary.energy_cost, limit);
    Ok(hash)
}

pub async fn without_contracts(context: &mut Context) -> Result<Vec<TransactionHash>> {
    let (from, to) = (context.wallet.address, context.other);
    let coins = Amount::from_micro_ccd;
    let nonce = |number: u64| Nonce::from(number);
    let before = context.client.get_account_info(&to.into(), LastFinal).await?.response;
    let later = |hours: i64| Timestamp::from((chrono::Utc::now().timestamp_millis() + hours * 3_600_000) as u64);
    let schedule = vec![(later(1), coins(20)), (later(2), coins(300))];
    let mut sent = Vec::new();
    for transaction in [
        send::transfer(&context.wallet, from, nonce(1), expiry(), to, coins(1)),
        send::transfer_with_schedule(&context.wallet, from, nonce(2), expiry(), to, schedule),
        send::register_data(&context.wallet, from, nonce(3), expiry(), vec![1, 2, 3].try_into()?),
    ] {
        sent.push(settle(context, transaction).await?);
    }
    let after = context.client.get_account_info(&to.into(), LastFinal).await?.response;
    assert_eq!(after.account_amount, before.account_amount + coins(321));
    assert_eq!(after.available_balance, before.available_balance + coins(1));
    assert_eq!(after.account_release_schedule.schedule[1].transactions, [sent[1]]);
    sent.push(replace_key(context).await?);
    let transfer = send::transfer(&context.wallet, from, nonce(5), expiry(), to, coins(1));
    sent.push(settle(context, transfer).await?);
    Ok(sent)
}

async fn replace_key(context: &mut Context) -> Result<TransactionHash> {
    let from = context.wallet.address;
    let info = context.client.get_account_info(&from.into(), LastFinal).await?.response;
    let credential = info.account_credentials[&0.into()].value.clone().known_or_err()?;
    let id = CredentialRegistrationID::new(*credential.cred_id());
    let found = context.client.get_account_info(&AccountIdentifier::CredId(id), LastFinal).await?;
    assert_eq!(found.response.account_address, from);

    let secret = concordium_rust_sdk::base::ed25519::SigningKey::from_bytes(&[7; 32]);
    let pair = KeyPair::from(secret);
    let keys = CredentialPublicKeys { keys: [(KeyIndex(0), VerifyKey::from(&pair))].into(), threshold: 1.try_into()? };
    let update = send::update_credential_keys(&context.wallet, from, info.account_nonce, expiry(), 1, id, keys);
    let hash = settle(context, update).await?;
    let stale = send::transfer(&context.wallet, from, info.account_nonce.next(), expiry(), from, Amount::zero());
    assert!(context.client.send_account_transaction(stale).await.is_err(), "the old key signs no more");
    context.wallet.keys.keys.get_mut(&0.into()).expect("it has a credential").keys.insert(KeyIndex(0), pair);
    Ok(hash)
}

/// Each builder finds its energy by a dry run.
pub async fn use_token(
    context: &mut Context,
    module: WasmModule,
    sent: &mut Vec<TransactionHash>,
) -> Result<ContractAddress> {
    let Context { client, wallet, .. } = context;
    let (from, zero) = (wallet.address, Amount::zero());
    let parameter = |parts: &[&[u8]]| OwnedParameter::new_unchecked(parts.concat());

    let deploy = ModuleDeployBuilder::dry_run_module_deploy(client.clone(), from, module).await?.send(wallet).await?;
    sent.push(deploy.hash());
    let reference = deploy.wait_for_finalization().await?.module_reference;

    let no_metadata = parameter(&[&[0, 0, 0]]);
    let init = ContractInitBuilder::<()>::dry_run_new_instance_raw(
        client.clone(),
        from,
        reference,
        "token",
        zero,
        no_metadata,
    );
    let init = init.await?.send(wallet).await?;
    sent.push(init.hash());
    let (mut token, _) = init.wait_for_finalization().await?;

    let mint = parameter(&[&[1, 0, 0], &from.0, &[42]]);
    let update = token.dry_run_update_raw::<ViewError>("mint", zero, from, mint).await?.send(wallet).await?;
    sent.push(update.hash());
    update.wait_for_finalization().await.map_err(|error| anyhow!("{error}"))?;

    let balance = token.view_raw::<[u8; 3], ViewError>("balanceOf", parameter(&[&[1, 0, 0, 0], &from.0]), LastFinal);
    assert_eq!(balance.await?, [1, 0, 42]);
    Ok(token.address)
}
