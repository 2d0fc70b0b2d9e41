import { generateKeyPairSync } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { InputError, messageOf } from "../../common/errors.ts";
import { sha256Hex } from "../../common/hash.ts";
import { printable } from "../../common/text.ts";

const FORMAT = 1;
const ADDRESS_DIGITS = 40;
export const LOOPBACK = "127.0.0.1";
export const GENESIS_FILE = "config/genesis.json";
export const SETTINGS_FILE = "replica.json";

/** docs/network.md describes these. */
export interface Settings {
  readonly hosts: Record<"grpc" | "metrics" | "p2p" | "rpc", string>;
  readonly ports: Record<"grpc" | "metrics" | "p2p" | "rpc" | "abci", number>;
  readonly peers: readonly string[];
  readonly interval: number;
  readonly snapshotInterval: number;
  readonly cometbft: Record<string, string | number | boolean>;
}

export const DEFAULT_SETTINGS: Settings = {
  hosts: { grpc: LOOPBACK, metrics: LOOPBACK, p2p: LOOPBACK, rpc: LOOPBACK },
  ports: { grpc: 20_000, metrics: 26_660, p2p: 26_656, rpc: 26_657, abci: 26_658 },
  peers: [],
  interval: 200,
  snapshotInterval: 1000,
  cometbft: {},
};

export function readJson<Value>(home: string, name: string): Value {
  const file = path.join(home, name);
  try {
    return JSON.parse(readFileSync(file, "utf8"));
  } catch (error) {
    throw new InputError(printable(`cannot read ${file}: ${messageOf(error)}`));
  }
}

export function writeJson(home: string, name: string, value: unknown): void {
  writeWhole(path.join(home, name), `${JSON.stringify(value, null, 2)}\n`);
}

export function readSettings(home: string): Settings {
  const given = readJson<(Partial<Settings> & { format?: number }) | null>(home, SETTINGS_FILE);
  const fail = (problem: string): InputError =>
    new InputError(printable(`${path.join(home, SETTINGS_FILE)}: ${problem}`));
  if (given?.format !== FORMAT) throw fail(`format must be ${FORMAT}`);
  const { hosts, ports } = DEFAULT_SETTINGS;
  const settings = {
    ...DEFAULT_SETTINGS,
    ...given,
    hosts: { ...hosts, ...given.hosts },
    ports: { ...ports, ...given.ports },
  };
  const isWhole = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;
  if (!Object.values(settings.ports).every((port) => isWhole(port) && port > 0 && port < 2 ** 16))
    throw fail("a port is from 1 to 65535");
  if (!Object.values(settings.hosts).every((host) => typeof host === "string" && host !== ""))
    throw fail("a host is an address");
  if (![settings.interval, settings.snapshotInterval].every(isWhole)) throw fail("an interval is a whole number");
  if (!Array.isArray(settings.peers)) throw fail("peers is a list of id@host:port");
  return settings;
}

export function writeSettings(home: string, settings: Settings): void {
  writeJson(home, SETTINGS_FILE, { format: FORMAT, ...settings });
}

/** Makes what a replica's folder lacks, with fresh keys, and gives what others need to know of it. */
export function initHome(home: string): { id: string; validatorKey: string } {
  const ensure = (name: string, make: () => unknown): void => {
    if (!existsSync(path.join(home, name))) writeJson(home, name, make());
  };
  const publicKeyIn = (name: string): Buffer => {
    ensure(name, freshKey);
    return Buffer.from(readJson<{ priv_key: { value: string } }>(home, name).priv_key.value, "base64").subarray(32);
  };
  ensure(SETTINGS_FILE, () => ({ format: FORMAT, ...DEFAULT_SETTINGS }));
  ensure("data/priv_validator_state.json", () => ({ height: "0", round: 0, step: 0 }));
  return {
    id: sha256Hex(publicKeyIn("config/node_key.json")).slice(0, ADDRESS_DIGITS),
    validatorKey: publicKeyIn("config/priv_validator_key.json").toString("hex"),
  };
}

/** CometBFT works out a key's address and public half when it loads one. */
function freshKey(): object {
  const { d = "", x = "" } = generateKeyPairSync("ed25519").privateKey.export({ format: "jwk" });
  const value = Buffer.concat([d, x].map((half) => Buffer.from(half, "base64url"))).toString("base64");
  return { priv_key: { type: "tendermint/PrivKeyEd25519", value } };
}

export function writeConfig(home: string, { hosts, ports, peers, interval, cometbft }: Settings): void {
  const config = {
    proxy_app: `tcp://${LOOPBACK}:${ports.abci}`,
    log_level: "error",
    "rpc.laddr": `tcp://${hosts.rpc}:${ports.rpc}`,
    "rpc.pprof_laddr": "",
    "rpc.max_request_batch_size": 0,
    "rpc.max_body_bytes": 16 * 2 ** 20,
    "p2p.laddr": `tcp://${hosts.p2p}:${ports.p2p}`,
    "p2p.persistent_peers": peers.join(),
    "p2p.persistent_peers_max_dial_period": "5s",
    "p2p.pex": false,
    "p2p.seeds": "",
    "p2p.addr_book_strict": false,
    "p2p.allow_duplicate_ip": true,
    "p2p.flush_throttle_timeout": "10ms",
    "mempool.size": 50_000,
    "mempool.cache_size": 100_000,
    "mempool.recheck": false,
    // Block time trails by one block, so without empty blocks a contract would read the time of the last transaction.
    "consensus.create_empty_blocks": true,
    "consensus.timeout_commit": `${interval}ms`,
    "consensus.timeout_propose": "1500ms",
    "consensus.peer_gossip_sleep_duration": "20ms",
    "statesync.discovery_time": "5s",
    "tx_index.indexer": "null",
    "instrumentation.prometheus": false,
    ...cometbft,
  };
  const lines = Object.entries(config).map(([name, value]) => `${name} = ${JSON.stringify(value)}\n`);
  writeWhole(
    path.join(home, "config/config.toml"),
    `# Written from ${SETTINGS_FILE} at each start.\n${lines.join("")}`,
  );
}

function writeWhole(file: string, text: string): void {
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(`${file}.draft`, text, { mode: 0o600 });
    renameSync(`${file}.draft`, file);
  } catch (error) {
    throw new InputError(printable(`cannot write ${file}: ${messageOf(error)}`));
  }
}
