//! Every query that the other files leave out. The SDK checks each value as it decodes it.

use crate::{transactions::expiry, Context};
use anyhow::Result;
use concordium_rust_sdk::{
    common::types::Amount,
    endpoints::BlocksAtHeightInput,
    types::{hashes::TransactionHash, transactions::construct, AccountIndex, BakerId, ContractAddress},
    v2::BlockIdentifier::LastFinal,
};
use futures::TryStreamExt;

macro_rules! list {
    ($query:expr) => {
        $query.await?.response.try_collect::<Vec<_>>().await?
    };
}

macro_rules! assert_empty {
    ($client:ident: $($query:ident),*) => { $(assert!(list!($client.$query(LastFinal)).is_empty());)* };
}

macro_rules! assert_not_found {
    ($($query:expr),*) => { $(assert!($query.await.err().expect("there is none").is_not_found());)* };
}

pub async fn ask_all(context: &mut Context, token: Option<ContractAddress>, sent: TransactionHash) -> Result<()> {
    about_blocks(context, sent).await?;
    about_accounts(context).await?;
    about_consensus(context).await?;
    let client = &mut context.client;
    if let Some(token) = token {
        assert!(list!(client.get_instance_list(LastFinal)).contains(&token));
        let module = client.get_instance_info(token, LastFinal).await?.response.source_module();
        assert!(list!(client.get_module_list(LastFinal)).contains(&module));
        assert_eq!(client.get_module_source(&module, LastFinal).await?.response.get_module_ref(), module);
        let (key, value) = list!(client.get_instance_state(token, LastFinal)).remove(1);
        assert_eq!(client.instance_state_lookup(token, key, LastFinal).await?.response, value);
    }
    let last = client.get_consensus_info().await?.last_finalized_block_height;
    assert!(client.get_blocks().await?.try_next().await?.expect("blocks come").height > last);
    assert!(client.get_finalized_blocks().await?.try_next().await?.expect("blocks come").height > last);
    client.get_node_info().await?;
    assert!(client.get_peers_info().await?.peers.is_empty() && client.get_banned_peers().await?.is_empty());
    assert!(client.shutdown().await.is_err());
    Ok(())
}

async fn about_blocks(context: &mut Context, sent: TransactionHash) -> Result<()> {
    let client = &mut context.client;
    let consensus = client.get_consensus_info().await?;
    let height = consensus.last_finalized_block_height;
    assert_eq!(consensus.protocol_version.0, context.protocol);
    let ancestors = list!(client.get_ancestors(LastFinal, u64::MAX));
    assert_eq!((ancestors.len() as u64, ancestors.last()), (height.height + 1, Some(&consensus.genesis_block)));
    assert_eq!(client.get_blocks_at_height(&BlocksAtHeightInput::Absolute { height }).await?, ancestors[..1]);
    assert_eq!(client.get_branches().await?.block_hash, ancestors[0]);
    assert_eq!(client.get_block_info(LastFinal).await?.response.block_parent, ancestors[1]);
    let block = *client.get_block_item_status(&sent).await?.is_finalized().expect("it is final").0;
    assert_eq!(list!(client.get_block_items(block)).len(), 1);
    assert_eq!(list!(client.get_block_transaction_events(block)).len(), 1);
    assert!(client.get_block_finalization_summary(LastFinal).await?.response.is_none());

    let parameters = client.get_block_chain_parameters(LastFinal).await?.response;
    assert_eq!(parameters.energy_rate().expect("it has rates").ccd_cost(500.into()), Amount::from_micro_ccd(500));
    let generators = client.get_cryptographic_parameters(LastFinal).await?.response.bulletproof_generators;
    assert_eq!(generators.G_H.len(), 256);
    assert_eq!(client.get_next_update_sequence_numbers(LastFinal).await?.response.protocol.number, 1);
    assert_empty!(client: get_block_special_events, get_block_pending_updates, get_token_list);
    assert_empty!(client: get_identity_providers, get_anonymity_revokers);
    assert_not_found!(client.get_token_info("none".parse()?, LastFinal));
    Ok(())
}

async fn about_accounts(context: &mut Context) -> Result<()> {
    let (client, from) = (&mut context.client, context.wallet.address);
    let mut total = Amount::zero();
    for address in list!(client.get_account_list(LastFinal)) {
        total += client.get_account_info(&address.into(), LastFinal).await?.response.account_amount;
    }
    assert_eq!(client.get_tokenomics_info(LastFinal).await?.response.common_reward_data().total_amount, total);
    assert!(client.get_next_account_sequence_number(&from).await?.all_final);
    assert!(client.get_account_non_finalized_transactions(&from).await?.try_next().await?.is_none());
    assert!(!list!(client.get_scheduled_release_accounts(LastFinal)).is_empty());
    assert_empty!(client: get_cooldown_accounts, get_pre_cooldown_accounts, get_pre_pre_cooldown_accounts);
    let unsigned = construct::transfer(1, from, 9.into(), expiry(), from, Amount::zero());
    let digest = client.get_account_transaction_sign_hash(&unsigned.header, &unsigned.payload).await?;
    assert_eq!(digest, unsigned.hash_to_sign);
    Ok(())
}

async fn about_consensus(context: &mut Context) -> Result<()> {
    let (client, nobody) = (&mut context.client, BakerId::from(AccountIndex::from(0)));
    assert_empty!(client: get_baker_list);
    assert!(client.get_election_info(LastFinal).await?.response.bakers.is_empty());
    assert_eq!(client.get_first_block_epoch(LastFinal).await?, client.get_consensus_info().await?.genesis_block);
    assert_not_found!(
        client.get_pool_info(LastFinal, nobody),
        client.get_pool_delegators(LastFinal, nobody),
        client.get_pool_delegators_reward_period(LastFinal, nobody)
    );
    if context.protocol >= 4 {
        let capital = client.get_passive_delegation_info(LastFinal).await?.response.delegated_capital;
        let stakes = list!(client.get_passive_delegators(LastFinal));
        assert_eq!(stakes.iter().map(|each| each.stake).sum::<Amount>(), capital);
        assert_eq!(list!(client.get_passive_delegators_reward_period(LastFinal)).len(), stakes.len());
        assert_empty!(client: get_bakers_reward_period);
    }
    if context.protocol >= 6 {
        client.get_baker_earliest_win_time(nobody).await?;
        client.get_consensus_detailed_status(None).await?;
        assert!(client.get_block_certificates(LastFinal).await?.response.quorum_certificate.is_none());
        assert!(client.get_winning_bakers_epoch(LastFinal).await?.try_next().await?.is_none());
    }
    Ok(())
}
