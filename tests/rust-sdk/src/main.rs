//! Uses a node through Concordium's Rust SDK, as an application would, and panics at the first wrong answer.
//! Its arguments are the node's URL, its protocol, a wallet export, the address of a second account, and the token's module.

mod dry_run;
mod queries;
mod transactions;

use anyhow::Result;
use concordium_rust_sdk::{
    common::types::AccountAddress,
    indexer::{BlockEventsIndexer, TraverseConfig},
    types::{hashes::TransactionHash, smart_contracts::WasmModule, WalletAccount},
    v2,
};

pub struct Context {
    pub client: v2::Client,
    pub protocol: u64,
    pub wallet: WalletAccount,
    pub other: AccountAddress,
}

#[tokio::main]
async fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().collect();
    let endpoint: v2::Endpoint = arguments[1].parse()?;
    let mut context = Context {
        client: v2::Client::new(endpoint.clone()).await?,
        protocol: arguments[2].parse()?,
        wallet: WalletAccount::from_json_file(&arguments[3])?,
        other: arguments[4].parse()?,
    };
    let mut sent = transactions::without_contracts(&mut context).await?;
    // The token is a V1 module that uses what protocol 6 brought.
    let mut token = None;
    if context.protocol >= 6 {
        let module = WasmModule::from_file(arguments[5].as_ref())?;
        token = Some(transactions::use_token(&mut context, module, &mut sent).await?);
    }
    dry_run::check(&mut context, token).await?;
    queries::ask_all(&mut context, token, sent[0]).await?;
    let indexed = index(&mut context, endpoint).await?;
    assert!(indexed.ends_with(&sent), "the indexer sees each transaction, in order");
    println!("{}", serde_json::json!({ "sent": sent.len(), "indexed": indexed.len() }));
    Ok(())
}

async fn index(context: &mut Context, endpoint: v2::Endpoint) -> Result<Vec<TransactionHash>> {
    let last = context.client.get_consensus_info().await?.last_finalized_block_height;
    let (sender, mut blocks) = tokio::sync::mpsc::channel(10);
    tokio::spawn(TraverseConfig::new_single(endpoint, 0.into()).traverse(BlockEventsIndexer, sender));
    let mut hashes = Vec::new();
    for height in 0..=last.height {
        let (info, summaries, special) = blocks.recv().await.expect("the indexer goes on");
        assert_eq!((info.block_height.height, special.len()), (height, 0));
        for summary in summaries {
            let (item, ..) = context.client.get_finalized_block_item(summary.hash).await?;
            assert_eq!(item.known_or_err()?.hash(), summary.hash);
            hashes.push(summary.hash);
        }
    }
    Ok(hashes)
}
