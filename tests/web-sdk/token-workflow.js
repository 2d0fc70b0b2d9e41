// What a dApp does with the example token. It runs unchanged in Node and in a page, and gives plain data.

/** `steps` are those of the token's scenario, whose bytes are sent so that the energy can be compared. */
export async function tokenWorkflow(sdk, client, { accounts: [alice, , carol], code, steps }) {
  const { AccountAddress, CIS2Contract, Contract, ContractName, Energy, EntrypointName, ModuleClient } = sdk;
  const [from, to] = [alice, carol].map(({ address }) => AccountAddress.fromBase58(address));
  const signer = sdk.buildAccountSigner(alice.signKey);
  const metadata = { senderAddress: from, energy: Energy.create(30_000) };
  const energies = [];
  const settled = async (sent) => {
    const { summary } = await client.waitForTransactionFinalization(await sent);
    if (summary.rejectReason) throw new Error(summary.rejectReason.tag);
    energies.push(String(summary.energyCost.value));
    return summary;
  };

  const header = {
    sender: from,
    nonce: (await client.getNextAccountNonce(from)).nonce,
    expiry: sdk.TransactionExpiry.futureMinutes(5),
  };
  const deploy = { header, type: sdk.AccountTransactionType.DeployModule, payload: { source: Uint8Array.from(code) } };
  const deployed = await settled(client.sendAccountTransaction(deploy, await sdk.signTransaction(deploy, signer)));
  const module = await ModuleClient.create(client, sdk.ModuleReference.fromHexString(deployed.moduleDeployed.contents));
  const name = ContractName.fromString("token");
  const parameter = sdk.Parameter.fromHexString(steps[1].argsHex);
  const made = await settled(ModuleClient.createAndSendInitTransaction(module, name, metadata, parameter, signer));
  const { address } = made.contractInitialized;

  const contract = await Contract.create(client, address);
  const bytes = (hex) => sdk.Parameter.toBuffer(sdk.Parameter.fromHexString(hex));
  await settled(
    contract.createAndSendUpdateTransaction(
      EntrypointName.fromString("mint"),
      bytes,
      metadata,
      steps[2].argsHex,
      signer,
    ),
  );

  const token = await CIS2Contract.create(client, address);
  const transfer = { tokenId: "", tokenAmount: 250n, from, to };
  const dryRun = await token.dryRun.transfer(from, transfer);
  const tooMuch = await token.dryRun.transfer(from, { ...transfer, tokenAmount: 10n ** 12n });
  const sent = await settled(token.transfer(metadata, transfer, signer));
  const balances = await token.balanceOf([from, to].map((owner) => ({ tokenId: "", address: owner })));
  return {
    module: deployed.moduleDeployed.contents,
    energies,
    dryRun: [dryRun.tag, Number(dryRun.usedEnergy.value), tooMuch.reason.tag, tooMuch.reason.rejectReason],
    event: sdk.ContractEvent.toHexString(sent.events[0].events[0]),
    balances: balances.map(String),
  };
}
