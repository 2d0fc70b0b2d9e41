import { once } from "node:events";
import http2 from "node:http2";
import net from "node:net";
import { describe, expect, test } from "vitest";
import { frame } from "../../../backend/node/grpc/frames.ts";
import { startNode } from "../../../entry/servers.ts";
import { freshFolders } from "../../../state/disk/testing/folders.ts";
import { keyPairOf } from "./keys.ts";
import { encode, hash, SERVICE_PATH } from "./messages.ts";
import { start, TOKEN_SCENARIO } from "./testing/client.ts";
import { payloads } from "./testing/signing.ts";
import { TOKEN_MODULE, tokenParameters } from "./testing/token.ts";

const newFolder = freshFolders();

describe("a node's gRPC service", () => {
  test("refuses what the chain would, with its status, and changes nothing", async () => {
    const { node, sign, send, settle, nonce } = await start();
    await settle(sign({ nonce: 1 }));
    const poor = node.fund("poor", 5);
    const balance = node.chain.balanceOf("dev-0");
    const cases = [
      [sign({ nonce: 1 }), "ALREADY_EXISTS", "Duplicate entry"],
      [sign({ nonce: 1, energy: 999 }), "INVALID_ARGUMENT", "Duplicate nonce"],
      [sign({ nonce: 3 }), "INVALID_ARGUMENT", "Nonce too large"],
      [sign({ nonce: 2, expiry: 1 }), "INVALID_ARGUMENT", "Stale"],
      [sign({ nonce: 2 }).with(-1, 9), "INVALID_ARGUMENT", "Verification failed"],
      [sign({ nonce: 2, energy: 200 }), "INVALID_ARGUMENT", "Too low energy"],
      [sign({ nonce: 2, energy: 3_000_001 }), "INVALID_ARGUMENT", "exceeds the maximum"],
      [sign({ nonce: 2, energy: 600_000 }, new Uint8Array(524_298)), "INVALID_ARGUMENT", "Deserialization error"],
      [sign({ nonce: 2, energy: 700_000 }, new Uint8Array(614_400)), "INVALID_ARGUMENT", "size exceeds"],
      [sign({ nonce: 1 }, undefined, poor), "INVALID_ARGUMENT", "did not have enough funds to cover the costs"],
      [sign({ nonce: 2 }, Uint8Array.of(26, 0, 0)), "UNIMPLEMENTED", "payload type 26"],
      [sign({ nonce: 2 }).subarray(0, -1), "INVALID_ARGUMENT", "Deserialization error"],
      [new Uint8Array(5 * 2 ** 20), "RESOURCE_EXHAUSTED", "over the limit"],
    ];
    for (const [raw, status, words] of cases) {
      await expect(send(raw)).rejects.toMatchObject({ status, message: expect.stringContaining(words) });
    }
    expect([await nonce(), node.chain.balanceOf("dev-0")]).toEqual([2, balance]);
  });

  test("charges only the header for a payload that cannot be read", async () => {
    const { node, sign, settle } = await start();
    await settle(sign({ nonce: 1 }, Uint8Array.of(2, 0, 0)));
    expect(node.chain.balanceOf("dev-0")).toBe(10n ** 15n - 163n);
  });

  test("keeps the order of transactions sent at once, and counts those that wait for a block", async () => {
    const { sign, send, statusOf, nonce } = await start({ interval: 3_600_000 });
    const sent = await Promise.all(Array.from({ length: 100 }, (_, index) => send(sign({ nonce: index + 1 }))));
    expect([await nonce(), (await statusOf(sent[99])).received]).toEqual([101, {}]);
    await expect(send(sign({ nonce: 50 }))).rejects.toMatchObject({ status: "ALREADY_EXISTS" });
  });

  test("answers a broken frame, and serves on beside clients that stall or send rubbish", async () => {
    const { node, url, sign, settle } = await start({ scenario: TOKEN_SCENARIO });
    const web = (body, type) =>
      fetch(`${url}${SERVICE_PATH}GetConsensusInfo`, { method: "POST", body, headers: { "content-type": type } });
    expect(await (await web(Uint8Array.of(0, 0, 0, 0, 9), "application/grpc-web")).text()).toContain("grpc-status: 3");
    expect(atob(await (await web("?", "application/grpc-web-text")).text())).toContain("grpc-status: 3");
    const sockets = ["P", "PRI rubbish".repeat(9), "\x16\x03\x01rubbish"].map((text) => {
      const socket = net.connect(node.port, "127.0.0.1").on("error", () => {});
      socket.write(text);
      return socket;
    });
    const stalled = http2.connect(url).on("error", () => {});
    const source = encode("ModuleRequest", { block: { best: {} }, module: hash(TOKEN_MODULE) });
    const streams = ["GetFinalizedBlocks", ...Array(20).fill("GetModuleSource")].map((name) =>
      stalled
        .request({ ":method": "POST", ":path": SERVICE_PATH + name, "content-type": "application/grpc" })
        .on("error", () => {})
        .end(frame(name === "GetModuleSource" ? source : new Uint8Array())),
    );
    await Promise.all(streams.map((stream) => once(stream, "response")));
    expect(await settle(sign({ nonce: 1 }))).toHaveLength(64);
    for (const each of [stalled, ...sockets]) each.destroy();
    expect(await settle(sign({ nonce: 2 }))).toHaveLength(64);
  });

  test("logs one line for a transaction, with the contract's error decoded, and traces it", async () => {
    const lines = [];
    const { node, sign, settle, control } = await start({ scenario: TOKEN_SCENARIO, log: (line) => lines.push(line) });
    const [alice, sender] = [node.accounts[0], node.accounts.at(-1)];
    const parameter = tokenParameters.transfer(sender.address, alice.address);
    const id = await settle(sign({ nonce: 1 }, payloads.update("<0,0>", "token.transfer", parameter), sender));
    expect(lines).toEqual([
      expect.stringMatching(/^block 2 +\w{64} +dev-9 +update <0,0> token.transfer +rejected.*InsufficientFunds/),
    ]);
    expect((await control("trace", { hash: id })).trace).toMatchObject({
      name: "token",
      entry: "transfer",
      code: -42000002,
    });
  });
});

describe("a node's control interface", () => {
  test.each(["memory", "a store"])("restores balances, nonces, statuses and time, in %s", async (home) => {
    const { node, sign, send, statusOf, settle, nonce, control } = await start({
      db: home === "memory" ? undefined : newFolder(),
    });
    const { id } = await control("snapshot", {});
    const expiry = Math.floor(Date.now() / 1000) + 3600;
    for (let round = 0; round < 2; round++) {
      const sent = await settle(sign({ nonce: 1, expiry }));
      expect(await control("fund", { account: "dev-1", amount: "41" })).toMatchObject({ status: 200, name: "dev-1" });
      expect(node.chain.balanceOf("dev-1")).toBe(10n ** 15n + 42n);
      await control("time", { time: 1000 * (expiry + 1) });
      await expect(send(sign({ nonce: 2, expiry }))).rejects.toThrow("Stale");
      await control("restore", { id });
      expect([await nonce(), node.chain.balanceOf("dev-1")]).toEqual([1, 10n ** 15n]);
      await expect(statusOf(hash(sent))).rejects.toMatchObject({ status: "NOT_FOUND" });
    }
    await control("release", { id });
    expect((await control("restore", { id })).status).toBe(404);
    expect((await control("fund", { account: "dev-1", amount: -1 })).status).toBe(400);
  });

  test.each([
    ["another origin", { origin: "http://localhost:3000" }, 403],
    ["a rebound name", { host: "rebound.example:20000" }, 403],
    ["a simple request", { "content-type": "text/plain; application/json" }, 400],
  ])("does not serve %s", async (_name, headers, status) => {
    const { node, control } = await start();
    expect((await control("fund", { account: "dev-0", amount: 1 }, headers)).status).toBe(status);
    expect(node.chain.balanceOf("dev-0")).toBe(10n ** 15n);
  });

  test("serves another host's name only with the flag and the token, and never a page", async () => {
    const [host, authorization] = ["tollway:20000", "Bearer sesame"];
    const statuses = async (options) => {
      const { control } = await start(options);
      const cases = [{}, { authorization }, { host, authorization }, { host, authorization: "Bearer sesam" }];
      cases.push({ authorization, origin: "http://localhost:3000" });
      return Promise.all(cases.map(async (headers) => (await control("snapshot", {}, headers)).status));
    };
    expect(await statuses({ controlToken: "sesame", remoteControl: true })).toEqual([401, 200, 200, 401, 403]);
    expect(await statuses({ controlToken: "sesame" })).toEqual([401, 200, 403, 403, 403]);
    await expect(startNode({ remoteControl: true })).rejects.toThrow("needs a token");
  });

  test("funds an account that answers to the user's own key, and to no key that it had before a restore", async () => {
    const { node, control, sign, send, settle } = await start();
    const [own, other] = ["07", "08"].map((byte) => keyPairOf(byte.repeat(32)));
    const fund = (account, verifyKey) => control("fund", { account, amount: 10 ** 6, verifyKey });
    const before = node.snapshot();
    const { address, signKey } = await fund("mine", own.verifyKey);
    const signed = sign({ nonce: 1 }, undefined, { address, signKey: own.signKey });
    await settle(signed);
    expect([signKey, (await fund("mine", own.verifyKey)).status]).toEqual([undefined, 200]);
    expect((await fund("mine", other.verifyKey)).message).toContain("with other keys");
    expect((await fund("new", `02${"00".repeat(31)}`)).message).toContain("must be an Ed25519 public key");
    node.restore(before);
    await fund("mine", other.verifyKey);
    await expect(send(signed)).rejects.toThrow("Verification failed");
  });
});

test("a node on a store plays its scenario once, and carries on after a restart", async () => {
  const options = { db: newFolder(), scenario: TOKEN_SCENARIO };
  const first = await start(options);
  const sent = await first.settle(first.sign({ nonce: 1 }));
  const { accounts } = first.node;
  await first.node.close();
  const { node, nonce, statusOf } = await start(options);
  expect([node.accounts, await nonce(), node.chain.addressOf("token")]).toEqual([accounts, 2, "<0,0>"]);
  expect((await statusOf(hash(sent))).finalized).toBeTruthy();
});
