import { once } from "node:events";
import http2 from "node:http2";
import { bls12_381 } from "@noble/curves/bls12-381.js";
import { describe, expect, onTestFinished, test } from "vitest";
import { BlockMachine } from "../../../backend/node/index.ts";
import { fromHex, toHex } from "../../../common/bytes.ts";
import { createChain } from "../../../entry/backend.ts";
import { credentialId } from "./curve-points.ts";
import { ask } from "./import.ts";
import { concordiumNetwork, ConcordiumRules, concordiumService, privateKeyOf } from "./index.ts";
import { keyPairOf } from "./keys.ts";
import { account, contract, decode, encode, SERVICE_PATH } from "./messages.ts";
import { tagged } from "./payloads.ts";
import { start, TOKEN_SCENARIO } from "./testing/client.ts";
import { payloads, signTransaction } from "./testing/signing.ts";
import { at, HOMES, newFolder, number, spin, spinScenario } from "./testing/spin.ts";
import { tokenParameters } from "./testing/token.ts";

test("a method that is not served is refused before its request ends", async () => {
  const session = http2.connect((await start()).url);
  onTestFinished(() => session.destroy());
  for (const method of ["/grpc.reflection.v1.ServerReflection/ServerReflectionInfo", `${SERVICE_PATH}Shutdown`]) {
    const stream = session.request({ ":method": "POST", ":path": method, "content-type": "application/grpc" });
    expect(
      (
        await once(
          stream.on("error", () => {}),
          "response",
        )
      )[0]["grpc-status"],
    ).toBe("12");
  }
});

test("the window of earlier states outlasts a restart, and is as long as it is set", async () => {
  const options = { db: newFolder(), scenario: TOKEN_SCENARIO, history: 4 };
  const first = await start(options);
  const [alice, bob] = first.node.accounts;
  const transfer = payloads.update("<0,0>", "token.transfer", tokenParameters.transfer(alice.address, bob.address));
  const read = async ({ client }, height) => {
    const block = at(height);
    const call = {
      ...spin(""),
      name: { value: "token.balanceOf" },
      parameter: { value: tokenParameters.balanceOf(bob.address) },
    };
    const replies = await Promise.all([
      ask(client, "GetInstanceState", { block, address: contract("<0,0>") }),
      ask(client, "GetAccountInfo", { block, account: { address: account(alice.address) } }),
      ask(client, "GetAccountList", block),
      ask(client, "InvokeInstance", { block, ...call }),
    ]);
    return JSON.stringify(replies);
  };
  const seen = {};
  for (let nonce = 1; nonce <= 3; nonce++) {
    await first.settle(first.sign({ nonce }, transfer));
    seen[2 * nonce] = await read(first, 2 * nonce);
    first.node.fund(`new-${nonce}`, 1);
    seen[2 * nonce + 1] = await read(first, 2 * nonce + 1);
  }
  await first.node.close();
  const second = await start(options);
  for (const height of [4, 7, 5, 6]) expect(await read(second, height)).toBe(seen[height]);
  await expect(read(second, 3)).rejects.toThrow("the state of blocks 4 to 7");
  await second.settle(second.sign({ nonce: 4 }, transfer));
  expect(await read(second, 5)).toBe(seen[5]);
  await expect(read(second, 4)).rejects.toThrow("the state of blocks 5 to 8");
});

test.each(HOMES)("a scenario's transactions are in blocks that end when they are full, %s", async (_home, db) => {
  const steps = [
    { view: "spin", entry: "count" },
    { call: "spin", entry: "forever" },
    { transaction: { type: "transfer", to: "alice", amount: 1 }, repeat: 2 },
  ];
  const { client, nonce, one } = await start({ db: db(), scenario: spinScenario(...steps) });
  const listed = await Promise.all([0, 1, 2].map((height) => ask(client, "GetBlockTransactionEvents", at(height))));
  const kinds = listed.map((block) => block.map(({ details }) => Object.keys(details.effects)[0]));
  expect(kinds).toEqual([[], ["deployed", "initialized", "none"], ["transferred", "transferred"]]);
  expect(new Set(listed.flat().map(({ hash }) => toHex(hash.value))).size).toBe(5);
  expect([await nonce(), await one("GetInstanceList", at(0))]).toEqual([1, undefined]);
});

test("a restore ends the streams of blocks, so that none finalizes a height twice", async () => {
  const { node, client, one } = await start();
  const before = node.snapshot();
  const blocks = ask(client, "GetFinalizedBlocks", {});
  await one("GetConsensusInfo");
  node.fund("dev-0", 1);
  node.restore(before);
  await expect(blocks).rejects.toMatchObject({ status: "ABORTED" });
});

test("credential ids are points of the curve's group, as the library encodes them", () => {
  for (let index = 0; index < 8; index++) {
    const id = credentialId("any", index);
    expect(bls12_381.G1.Point.fromBytes(id).toBytes()).toEqual(id);
  }
});

describe("a machine", () => {
  const [OLD, NEW] = ["01", "02"].map((byte) => keyPairOf(byte.repeat(32)));

  function open(rulesOf = (chain) => new ConcordiumRules(chain)) {
    const chain = createChain({ chain: "concordium", accounts: { alice: { balance: 10 ** 9, keys: OLD.verifyKey } } });
    const address = chain.addressOf("alice");
    const sign = ({ signKey }, nonce, payload = payloads.transfer(address, 1n)) =>
      signTransaction({ address, key: privateKeyOf(signKey) }, payload, { nonce });
    const update = ({ id = credentialId(address, 0), threshold = 1 } = {}) =>
      tagged("keys")
        .bytes(id)
        .bytes(Uint8Array.of(1, 0, 0))
        .bytes(fromHex(NEW.verifyKey))
        .number(threshold, 1)
        .finish();
    return { machine: new BlockMachine(chain, rulesOf(chain)), sign, update };
  }

  test("checks what follows a key update in its block against the new key, even if it was checked before", async () => {
    const { machine, sign, update } = open();
    const stale = machine.read(sign(OLD, 2));
    await machine.check(stale, 0);
    const { entries } = machine.execute([sign(OLD, 1, update()), stale, sign(NEW, 2)], 0);
    expect(entries.map(({ refusal }) => refusal?.message.split(":")[0])).toEqual([
      undefined,
      "Verification failed",
      undefined,
    ]);
  });

  test.each([
    [{ threshold: 2 }, "InvalidCredentialKeySignThreshold", 845],
    [{ id: credentialId("another", 0) }, "NonExistentCredentialID", 845],
    [{ id: new Uint8Array(48) }, "SerializationFailure", 245],
    [{ threshold: 0 }, "SerializationFailure", 245],
  ])("rejects key update %#", (fields, kind, energy) => {
    const { machine, sign, update } = open();
    const [{ result }] = machine.execute([sign(OLD, 1, update(fields))], 0).entries;
    expect([result.details.rejectReason.kind, result.energy]).toEqual([kind, energy]);
  });

  test("of a network of release 0.1.0 leaves the newer payloads out of its blocks", () => {
    const { machine, sign, update } = open((chain) => concordiumNetwork.rules(chain, false));
    const list = [update(), Uint8Array.of(21, 0, 0), Uint8Array.of(19), Uint8Array.of(24)].map((each) =>
      sign(OLD, 1, each),
    );
    expect(machine.execute(list, 0).entries.map(({ refusal }) => refusal.status)).toEqual(
      Array(4).fill("UNIMPLEMENTED"),
    );
  });

  test("is called unhealthy for as long as its submitter says so", async () => {
    let problem = undefined;
    const service = concordiumService(open().machine, { healthProblem: () => problem });
    const check = (name, value = "") => service(`/grpc.health.v1.Health/${name}`, encode("Text", { value })).body;
    const watch = check("Watch");
    const statuses = async () =>
      [check("Check"), (await watch.next()).value].map((each) => number(decode("Whole", each)));
    expect(await statuses()).toEqual([1, 1]);
    problem = "no block for a while";
    expect(await statuses()).toEqual([2, 2]);
    expect(() => service("/concordium.health.Health/Check", new Uint8Array())).toThrow(problem);
    expect(() => check("Check", "other")).toThrow("no service");
  });
});
