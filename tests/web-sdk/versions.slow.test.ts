// The oldest and the newest web-sdk that the node is held to, under the protocols that each knows.
import { readFileSync } from "node:fs";
import path from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { SERVICE_PATH } from "../../src/host/concordium/node/messages.ts";
import { METHODS } from "../../src/host/concordium/node/service.ts";
import { startNode } from "../../src/node.ts";
import { TOKEN_FILE } from "../node/testing/clients.ts";
import { loadSdk } from "./load.ts";
import { tokenWorkflow } from "./token-workflow.js";

const { steps } = JSON.parse(readFileSync(path.join(path.dirname(TOKEN_FILE), "scenario.json"), "utf8"));
const ADMINISTERING = ["Shutdown", "PeerConnect", "PeerDisconnect", "BanPeer", "UnbanPeer", "DumpStart", "DumpStop"];

async function start(name, options = {}) {
  const [sdk, { ConcordiumGRPCNodeClient }] = [await loadSdk(name), await loadSdk(`${name}/nodejs`)];
  const { credentials } = await loadSdk("@grpc/grpc-js");
  const node = await startNode({ port: 0, ...options });
  onTestFinished(() => node.close());
  return { sdk, node, client: new ConcordiumGRPCNodeClient("127.0.0.1", node.port, credentials.createInsecure()) };
}

describe.each([
  ["web-sdk-7", [6, 7]],
  ["@concordium/web-sdk", [6, 7, 8, 10]],
])("%s", (name, protocols) => {
  test.each(protocols)("reads, transfers, deploys, initialises and updates under protocol %i", async (protocol) => {
    const { sdk, node, client } = await start(name, { settings: { protocol }, accounts: 0 });
    for (const holder of ["alice", "bob", "carol"]) node.fund(holder, 10n ** 15n);
    const given = { accounts: node.accounts, code: readFileSync(TOKEN_FILE), steps };
    expect(await tokenWorkflow(sdk, client, given)).toMatchObject({ balances: ["999999750", "250"] });
    const [sender, toAddress] = node.accounts.map(({ address }) => sdk.AccountAddress.fromBase58(address));
    const header = {
      sender,
      ...(await client.getNextAccountNonce(sender)),
      expiry: sdk.TransactionExpiry.futureMinutes(5),
    };
    const payload = { toAddress, amount: sdk.CcdAmount.fromMicroCcd(7) };
    const transaction = { header, type: sdk.AccountTransactionType.Transfer, payload };
    const signature = await sdk.signTransaction(transaction, sdk.buildAccountSigner(node.accounts[0].signKey));
    await client.waitForTransactionFinalization(await client.sendAccountTransaction(transaction, signature));
    expect((await client.getAccountInfo(toAddress)).accountAmount.microCcdAmount).toBe(10n ** 15n + 7n);
    expect(await client.getBlockChainParameters()).toMatchObject({ version: protocol < 8 ? 2 : 3 });
  });

  test.each([1, 4, 7])("decodes what the node says of a chain of protocol %i", async (protocol) => {
    const { client } = await start(name, { settings: { protocol } });
    const version = [0, 1, 2][(protocol - 1) / 3];
    expect(await client.getBlockChainParameters()).toMatchObject({ version });
    expect(await client.getTokenomicsInfo()).toMatchObject({ totalAmount: { microCcdAmount: 10n ** 16n } });
    for (const query of ["getConsensusStatus", "getBlockInfo", "getElectionInfo"]) {
      expect(await client[query]()).toMatchObject({ version: protocol < 6 ? 0 : 1 });
    }
    expect(await client.getCryptographicParameters()).toMatchObject({ genesisString: "Tollway" });
    for (const query of ["getNodeInfo", "getBranches", "getNextUpdateSequenceNumbers", "getBlockFinalizationSummary"]) {
      expect(await client[query]()).toBeTypeOf("object");
    }
  });

  test("keeps a follower of blocks while it aborts other streams in a tight loop", async () => {
    const { node, client } = await start(name);
    const blocks = client.getFinalizedBlocks()[Symbol.asyncIterator]();
    await client.getConsensusStatus();
    for (let count = 0; count < 6000; count++) {
      const aborter = new AbortController();
      const stream = client.getFinalizedBlocks(aborter.signal)[Symbol.asyncIterator]();
      stream.next().catch(() => {});
      for (let turns = Math.floor(count / 2000); turns >= 0; turns--) await nextTurn();
      aborter.abort();
    }
    node.fund("dev-0", 1);
    expect((await blocks.next()).value.height).toBe(1n);
  });
});

test("of the SDK's 64 methods, all are served but those that administer a node", async () => {
  const { client } = await start("@concordium/web-sdk");
  const names = client.client.methods.map(({ name }) => name);
  const unserved = names.filter((name) => name !== "DryRun" && !METHODS.has(SERVICE_PATH + name));
  expect([names.length, unserved]).toEqual([64, ADMINISTERING]);
});

test("a dry run works in process", async () => {
  const { sdk, node } = await start("@concordium/web-sdk");
  const { requests, responses, headers } = new sdk.ConcordiumGRPCClient(node.transport).client.dryRun();
  const loadBlockState = { blockHashInput: { oneofKind: "lastFinal", lastFinal: {} } };
  await requests.send({ request: { oneofKind: "loadBlockState", loadBlockState } });
  await requests.complete();
  const quotas = [];
  for await (const { quotaRemaining } of responses) quotas.push(quotaRemaining.value);
  expect([(await headers).quota, quotas]).toEqual(["1000000", [998_000n]]);
});
