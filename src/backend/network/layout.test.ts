import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { InputError } from "../../common/errors.ts";
import { freshFolders } from "../../state/disk/testing/folders.ts";
import { makeGenesis } from "./genesis.ts";
import { DEFAULT_SETTINGS, readJson, writeConfig, writeJson } from "./home.ts";
import { layOut } from "./layout.ts";
import { concordiumNetwork } from "../../host/concordium/node/index.ts";

const fresh = freshFolders();
const sound = fresh();
const OPTIONS = { kind: concordiumNetwork, validators: 2, accounts: 1 };
const SETTINGS = "replica-1/replica.json";
const KEY = "replica-1/config/priv_validator_key.json";
beforeAll(() => layOut(sound, OPTIONS));

const remove = (name) => (dir) => rmSync(path.join(dir, name), { recursive: true });
const replace = (name, value) => (dir) => writeJson(dir, name, value);
const amend = (name, change) => (dir) => writeJson(dir, name, { ...readJson(dir, name), ...change });
const genesisWith = (change) =>
  amend("genesis.json", { app_state: { format: 1, chain: "concordium", accounts: {}, ...change } });

function contentsOf(dir) {
  const names = readdirSync(dir, { recursive: true }).sort();
  return names.map((name) => (name.endsWith(".json") ? readFileSync(path.join(dir, name), "utf8") : name));
}

test.each([
  ["not the genesis of a Tollway network", replace("genesis.json", null)],
  ["not the genesis of a Tollway network", replace("genesis.json", { validators: [{}] })],
  ["not the genesis of a Tollway network", genesisWith({ accounts: undefined })],
  ["genesis.json: it has format 3, from a newer Tollway", genesisWith({ format: 3 })],
  ["runs application version 2. This Tollway", genesisWith({ format: 2, protocol: 10, applicationVersion: 2 })],
  ["not the genesis of a Tollway network", genesisWith({ format: 2, applicationVersion: 1 })],
  ["not the genesis of a Tollway network", genesisWith({ protocol: 9 })],
  ["keepBlocks must be 0, to keep all blocks, or", amend(SETTINGS, { keepBlocks: 5 })],
  ["a public key is 64 hex digits", genesisWith({ accounts: { alice: 5 } })],
  ['a network runs concordium, not "waves"', genesisWith({ chain: "waves" })],
  ["it lists no validators", amend("genesis.json", { validators: undefined })],
  ["has lost its genesis.json. Copy it from", remove("genesis.json")],
  ["cannot read", remove("replica-1")],
  ["cannot read", remove(KEY)],
  ["holds no Ed25519 key", replace(KEY, {})],
  ["is not that of a validator", replace(KEY, { priv_key: { value: Buffer.alloc(64).toString("base64") } })],
  ["replica.json: it has format 2, from a newer Tollway", amend(SETTINGS, { format: 2 })],
  ["format must be 1", replace(SETTINGS, [])],
  ['no setting "peer". Did you mean "peers"?', amend(SETTINGS, { peer: [] })],
  ['no setting "abci"', amend(SETTINGS, { hosts: { abci: "127.0.0.1" } })],
  ["hosts must be", amend(SETTINGS, { hosts: "127.0.0.1" })],
  ["ports must be", amend(SETTINGS, { ports: { grpc: "20000" } })],
  ["peers must be a list of id@host:port", amend(SETTINGS, { peers: ["127.0.0.1:26656"] })],
  ["interval must be", amend(SETTINGS, { interval: -1 })],
  ["by dotted name", amend(SETTINGS, { cometbft: { statesync: { enable: true } } })],
])("a spoilt folder is refused, and left as it was: %s", async (message, spoil) => {
  const dir = fresh();
  cpSync(sound, dir, { recursive: true });
  spoil(dir);
  const before = contentsOf(dir);
  const error = await layOut(dir, OPTIONS).catch((thrown) => thrown);
  expect([error instanceof InputError, error.message]).toEqual([true, expect.stringContaining(message)]);
  expect(contentsOf(dir)).toEqual(before);
});

test("a network is made over one that was cut short, and not over a file", async () => {
  const [dir, file] = [fresh(), fresh()];
  mkdirSync(path.join(dir, "replica-0"), { recursive: true });
  for (const each of [file, path.join(dir, "genesis.json.draft")]) writeFileSync(each, "{");
  expect((await layOut(dir, OPTIONS)).accounts).toHaveLength(1);
  await expect(layOut(file, OPTIONS)).rejects.toThrow("is a file");
});

test("a validator cannot be listed twice", () => {
  expect(() => makeGenesis(concordiumNetwork, ["ab".repeat(32), "AB".repeat(32)], {})).toThrow("is given twice");
});

test("an IPv6 host stands in brackets", () => {
  const home = fresh();
  writeConfig(home, { ...DEFAULT_SETTINGS, hosts: { ...DEFAULT_SETTINGS.hosts, p2p: "::1" } });
  expect(readFileSync(path.join(home, "config/config.toml"), "utf8")).toContain('"tcp://[::1]:26656"');
});
