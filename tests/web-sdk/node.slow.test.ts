import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { chromium } from "playwright-core";
import { describe, expect, onTestFinished, test } from "vitest";
import { keyPairOf } from "../../src/host/concordium/node/keys.ts";
import { walletExport } from "../../src/host/concordium/node/wallet.ts";
import { scratchFolder } from "../../src/cli/testing/tollway.ts";
import { startNode } from "../../src/node.ts";
import { loadSdk } from "./load.ts";
import { tokenWorkflow } from "./token-workflow.js";

const sdk = await loadSdk();
const { ConcordiumGRPCNodeClient, credentials } = await loadSdk("@concordium/web-sdk/nodejs");
const { AccountAddress, CcdAmount, Transaction } = sdk;
const write = scratchFolder();
const here = (name) => path.join(import.meta.dirname, name);
const TOKEN_SCENARIO = here("../../examples/token/scenario.json");
const { accounts, steps } = JSON.parse(readFileSync(TOKEN_SCENARIO, "utf8"));
const code = [...readFileSync(here("../../examples/token/token.wasm.v1"))];
const scenarioOf = (more) =>
  write("scenario.json", JSON.stringify({ chain: "concordium", accounts: { ...accounts, ...more }, steps: [] }));

/** The scenario's figures, which `tollway run` is held to. A dry run leaves out the header: 100 + 60 + 116 bytes. */
const EXPECTED = {
  module: steps[0].expect.module,
  energies: steps.slice(0, 4).map((step) => step.expect.energy),
  dryRun: ["success", steps[3].expect.energy - 276, "RejectedReceive", -42000002],
  event: steps[3].expect.events[0].hex,
  balances: ["999999750", "250"],
};

async function start(options = {}) {
  const node = await startNode({ port: 0, scenario: options.scenario ?? scenarioOf(), ...options });
  onTestFinished(() => node.close());
  return { node, client: new sdk.ConcordiumGRPCClient(node.transport) };
}

async function all(stream) {
  const items = [];
  for await (const item of stream) items.push(item);
  return items;
}

describe("the SDK deploys, initialises, updates, dry-runs and reads the token", () => {
  test.each([
    ["over gRPC", ({ port }) => new ConcordiumGRPCNodeClient("127.0.0.1", port, credentials.createInsecure())],
    ["over gRPC-web in Base64", ({ port }) => new sdk.ConcordiumGRPCWebClient("http://127.0.0.1", port)],
    [
      "over binary gRPC-web",
      ({ port }) => new sdk.ConcordiumGRPCWebClient("http://127.0.0.1", port, { format: "binary" }),
    ],
    ["in process", ({ transport }) => new sdk.ConcordiumGRPCClient(transport)],
  ])("%s", async (_name, connect) => {
    const { node } = await start();
    const client = connect(node);
    expect(await tokenWorkflow(sdk, client, { accounts: node.accounts, code, steps })).toEqual(EXPECTED);
    await expect(client.getInstanceInfo(sdk.ContractAddress.create(9))).rejects.toMatchObject({ code: "NOT_FOUND" });
    await expect(client.shutdown()).rejects.toMatchObject({ code: "UNIMPLEMENTED", message: /Shutdown/ });
  });

  test("from a page of another origin, which cannot use the control interface", async () => {
    const { node } = await start();
    const files = {
      "/sdk.js": here("node_modules/@concordium/web-sdk/lib/min/concordium.web.min.js"),
      "/workflow.js": here("token-workflow.js"),
    };
    const html = `<script src="/sdk.js"></script><script type="module">
      import { tokenWorkflow } from "/workflow.js";
      globalThis.run = (port, given) =>
        tokenWorkflow(concordiumSDK, new concordiumSDK.ConcordiumGRPCWebClient("http://127.0.0.1", port), given);
    </script>`;
    const site = createServer(({ url }, response) => {
      response.setHeader("content-type", `${files[url] ? "text/javascript" : "text/html"}; charset=utf-8`);
      response.end(files[url] ? readFileSync(files[url]) : html);
    }).listen(0, "127.0.0.1");
    onTestFinished(() => void site.close());
    const onPath = process.env.PATH.split(path.delimiter).map((each) => path.join(each, "chromium"));
    const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
    const browser = await chromium.launch({
      executablePath,
      args: ["--disable-gpu", "--disable-background-networking"],
    });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${site.address().port}/`, { timeout: 120_000 });
    const given = { accounts: node.accounts, code, steps };
    expect(await page.evaluate(([port, data]) => globalThis.run(port, data), [node.port, given])).toEqual(EXPECTED);

    const attempts = await page.evaluate(async (url) => {
      const post = {
        method: "POST",
        body: '{"account":"intruder","amount":1}',
        headers: { "content-type": "application/json" },
      };
      return (await Promise.allSettled([fetch(url, post), fetch(url, { ...post, mode: "no-cors" })])).map(
        ({ status }) => status,
      );
    }, `http://127.0.0.1:${node.port}/control/fund`);
    expect(attempts).toEqual(["rejected", "fulfilled"]);
    expect(node.accounts.map(({ name }) => name)).not.toContain("intruder");
  });
});

test("the SDK reads blocks, accounts, parameters and state, now and at an earlier block", async () => {
  const { node, client } = await start({ scenario: TOKEN_SCENARIO });
  const [alice] = node.accounts;
  const address = AccountAddress.fromBase58(alice.address);
  const { genesisBlock, protocolVersion } = await client.getConsensusStatus();
  const { blockHash: setUp } = await client.getBlockInfo();
  const before = await client.getAccountInfo(address);
  node.fund("alice", 7);
  const amountAt = async (block) => (await client.getAccountInfo(address, block)).accountAmount.microCcdAmount;
  expect((await amountAt()) - (await amountAt(setUp))).toBe(7n);
  expect(before.accountCredentials[0].value.contents.credentialPublicKeys.keys[0].verifyKey).toBe(alice.verifyKey);
  expect(protocolVersion).toBe(10n);
  expect(await client.getBlockInfo()).toMatchObject({ blockHeight: 2n, blockParent: setUp, finalized: true });
  expect(await client.getBlocksAtHeight(0n)).toEqual([genesisBlock]);
  expect(
    sdk.convertEnergyToMicroCcd(sdk.Energy.create(501), await client.getBlockChainParameters()).microCcdAmount,
  ).toBe(501n);
  expect((await all(client.getModuleList())).map(({ moduleRef }) => moduleRef)).toContain(steps[0].expect.module);
  const token = sdk.ContractAddress.create(0);
  const entries = await all(client.getInstanceState(token));
  expect(entries.map(({ key }) => key)).toEqual(
    node.chain.listState("token").map(({ key }) => Buffer.from(key).toString("hex")),
  );
  expect(await client.instanceStateLookup(token, entries[1].key)).toBe(entries[1].value);
  expect(
    await client.client.getBlockInfo({ blockHashInput: { oneofKind: "given", given: { value: genesisBlock.buffer } } })
      .headers,
  ).toEqual({
    blockhash: sdk.BlockHash.toHexString(genesisBlock),
  });
});

describe("a transfer", () => {
  const header = ({ address }, nonce = 1) => ({
    sender: AccountAddress.fromBase58(address),
    nonce: sdk.SequenceNumber.create(nonce),
    expiry: sdk.TransactionExpiry.futureMinutes(5),
  });
  const paying = ({ address }, amount = 5) => ({
    toAddress: AccountAddress.fromBase58(address),
    amount: CcdAmount.fromMicroCcd(amount),
  });
  const outcome = async (client, hash) => (await client.waitForTransactionFinalization(hash)).summary;

  test("with a memo, signed from an exported wallet, has the hash that the SDK works out", async () => {
    const { node, client } = await start({ interval: 20 });
    const [alice, bob] = node.accounts;
    const payload = { ...paying(bob), memo: new sdk.DataBlob(Uint8Array.of(0x61, 0x61)) };
    const transaction = { header: header(alice), type: sdk.AccountTransactionType.TransferWithMemo, payload };
    const signature = await sdk.signTransaction(
      transaction,
      sdk.buildAccountSigner(sdk.parseWallet(JSON.stringify(walletExport(alice)))),
    );
    const hash = await client.sendAccountTransaction(transaction, signature);
    expect(sdk.TransactionHash.toHexString(hash)).toBe(sdk.getAccountTransactionHash(transaction, signature));
    const { blockHash, summary } = await client.waitForTransactionFinalization(hash);
    expect(summary).toMatchObject({
      transactionType: "transferWithMemo",
      memo: { memo: "6161" },
      cost: 100n + 60n + 45n + 300n,
    });
    expect(await all(client.getBlockTransactionEvents(blockHash))).toEqual([summary]);
  });

  test("with a sponsor costs the sender nothing but the amount", async () => {
    const { node, client } = await start();
    const [alice, bob, carol] = node.accounts;
    const sponsor = AccountAddress.fromBase58(carol.address);
    const built = Transaction.transfer(paying(bob)).addMetadata(header(alice)).addSponsor(sponsor).build();
    const sponsored = await Transaction.sponsor(built, sdk.buildAccountSigner(carol.signKey));
    const signed = await Transaction.signAndFinalize(sponsored, sdk.buildAccountSigner(alice.signKey));
    const summary = await outcome(client, await client.sendTransaction(signed));
    const fee = 200n + 94n + 41n + 300n;
    expect(summary).toMatchObject({ cost: 0n, sponsor: { sponsor, cost: { microCcdAmount: fee } } });
    expect(["alice", "bob", "carol"].map((name) => node.chain.balanceOf(name) - 10n ** 12n)).toEqual([-5n, 5n, -fee]);
  });

  test("needs as many signatures as the account's threshold, and is rejected for too large an amount", async () => {
    const pairs = ["01", "02", "03"].map((byte) => keyPairOf(byte.repeat(32)));
    const keys = { credentials: { 0: { threshold: 2, keys: { ...pairs.map(({ verifyKey }) => verifyKey) } } } };
    const { node, client } = await start({ scenario: scenarioOf({ board: { balance: 10_000, keys } }) });
    const board = { address: node.chain.addressOf("board") };
    const transaction = {
      header: header(board),
      type: sdk.AccountTransactionType.Transfer,
      payload: paying(node.accounts[0], 10_000),
    };
    const send = async (signers) =>
      client.sendAccountTransaction(
        transaction,
        await sdk.signTransaction(transaction, sdk.buildAccountSigner({ 0: signers })),
      );
    await expect(send({ 0: pairs[0].signKey })).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
    await expect(send({ 0: pairs[0].signKey, 1: pairs[1].signKey, 2: pairs[0].signKey })).rejects.toMatchObject({
      code: "INVALID_ARGUMENT",
    });
    const summary = await outcome(client, await send({ 0: pairs[0].signKey, 2: pairs[2].signKey }));
    expect(summary).toMatchObject({
      cost: 601n,
      failedTransactionType: "transfer",
      rejectReason: { tag: "AmountTooLarge" },
    });
  });
});
