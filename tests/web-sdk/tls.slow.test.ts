// Over HTTP/1 a page has six connections, and each wait holds one. Over TLS it gets HTTP/2, and needs only one.
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { chromium } from "playwright-core";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "../../src/cli/testing/tollway.ts";
import { startNode } from "../../src/node.ts";
import { nodeWithWallet, run } from "../node/testing/clients.ts";
import { loadSdk } from "./load.ts";

const { ConcordiumGRPCNodeClient, credentials } = await loadSdk("@concordium/web-sdk/nodejs");
const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
const write = scratchFolder();
const [tlsCert, tlsKey] = [write("cert.pem", ""), write("key.pem", "")];

beforeAll(() => {
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost,IP:127.0.0.1"];
  return run("openssl", [
    "req",
    "-x509",
    "-newkey",
    "rsa:2048",
    "-nodes",
    ...subject,
    "-keyout",
    tlsKey,
    "-out",
    tlsCert,
  ]);
});

/** It runs in the page. */
async function waitForThirty([port, walletExport]) {
  const sdk = globalThis.concordiumSDK;
  const client = new sdk.ConcordiumGRPCWebClient("https://127.0.0.1", port);
  const wallet = sdk.parseWallet(walletExport);
  const sender = sdk.AccountAddress.fromBase58(wallet.value.address);
  const waits = [];
  for (let nonce = 1; nonce <= 30; nonce++) {
    const header = { sender, nonce: sdk.SequenceNumber.create(nonce), expiry: sdk.TransactionExpiry.futureMinutes(5) };
    const payload = { toAddress: sender, amount: sdk.CcdAmount.zero() };
    const transaction = { header, type: sdk.AccountTransactionType.Transfer, payload };
    const signature = await sdk.signTransaction(transaction, sdk.buildAccountSigner(wallet));
    waits.push(await client.sendAccountTransaction(transaction, signature));
  }
  const outcomes = await Promise.all(waits.map((hash) => client.waitForTransactionFinalization(hash, 60_000)));
  return outcomes.map(({ summary }) => summary.transactionType);
}

test("thirty waits at once finish in Chromium", async () => {
  const { url, wallet } = await nodeWithWallet(["--interval", "3000", "--tls-cert", tlsCert, "--tls-key", tlsKey]);
  const script = path.join(import.meta.dirname, "node_modules/@concordium/web-sdk/lib/min/concordium.web.min.js");
  const site = createServer((request, response) => {
    const isScript = request.url === "/sdk.js";
    response.setHeader("content-type", `${isScript ? "text/javascript" : "text/html"}; charset=utf-8`);
    response.end(isScript ? readFileSync(script) : '<script src="/sdk.js"></script>');
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void site.close());
  const onPath = process.env.PATH.split(path.delimiter).map((each) => path.join(each, "chromium"));
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
    args: QUIET,
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ ignoreHTTPSErrors: true });
  await page.goto(`http://127.0.0.1:${site.address().port}/`, { timeout: 120_000 });
  const given = [Number(new URL(url).port), readFileSync(wallet, "utf8")];
  expect(await page.evaluate(waitForThirty, given)).toEqual(Array(30).fill("transfer"));
});

test("gRPC and the control routes are served over TLS, in both versions of HTTP", async () => {
  const node = await startNode({ port: 0, tlsCert, tlsKey });
  onTestFinished(() => node.close());
  const client = new ConcordiumGRPCNodeClient("localhost", node.port, credentials.createSsl(readFileSync(tlsCert)));
  expect(await client.healthCheck()).toEqual({ isHealthy: true });
  for (const [index, version] of ["--http1.1", "--http2"].entries()) {
    const post = ["--cacert", tlsCert, "--noproxy", "*", "-H", "content-type: application/json", "-d", "{}"];
    const { stdout } = await run("curl", [version, ...post, `https://127.0.0.1:${node.port}/control/snapshot`]);
    expect(JSON.parse(stdout)).toEqual({ id: index + 1 });
  }
});

test("files that are no certificate and key are refused", async () => {
  await expect(startNode({ port: 0, tlsCert })).rejects.toThrow("two files");
  await expect(startNode({ port: 0, tlsCert: tlsKey, tlsKey: tlsCert })).rejects.toThrow("both in PEM");
});
