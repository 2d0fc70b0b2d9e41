import { generateKeyPairSync } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { isIPv6 } from "node:net";
import path from "node:path";
import { InputError, messageOf, within } from "../../common/errors.ts";
import { sha256Hex } from "../../common/hash.ts";
import { isJsonObject } from "../../common/json.ts";
import { checkNames, optionError } from "../../common/options.ts";
import { printable } from "../../common/text.ts";

const FORMAT = 1;
const ADDRESS_DIGITS = 40;
const KEY_BYTES = 32;
const KEY_FILES = { node: "config/node_key.json", validator: "config/priv_validator_key.json" };
export const LOOPBACK = "127.0.0.1";
export const GENESIS_FILE = "config/genesis.json";
const SETTINGS_FILE = "replica.json";
/** It is above the age up to which CometBFT keeps headers as evidence. */
const FEWEST_BLOCKS = 20;

/** docs/network.md describes these. */
export interface Settings {
  readonly hosts: Record<"grpc" | "metrics" | "p2p" | "rpc", string>;
  readonly ports: Record<"grpc" | "metrics" | "p2p" | "rpc" | "abci", number>;
  readonly peers: readonly string[];
  readonly interval: number;
  /** These two have defaults that depend on the network's application version. */
  readonly idleInterval?: number;
  readonly keepBlocks?: number;
  readonly snapshotInterval: number;
  readonly cometbft: Record<string, string | number | boolean>;
}

interface Identity {
  readonly id: string;
  readonly validatorKey: string;
}

export const DEFAULT_SETTINGS: Settings = {
  hosts: { grpc: LOOPBACK, metrics: LOOPBACK, p2p: LOOPBACK, rpc: LOOPBACK },
  ports: { grpc: 20_000, metrics: 26_660, p2p: 26_656, rpc: 26_657, abci: 26_658 },
  peers: [],
  interval: 200,
  snapshotInterval: 1000,
  cometbft: {},
};

const isWhole = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isPort = (value: unknown): boolean => isWhole(value) && value !== 0 && (value as number) < 2 ** 16;
const isHost = (value: unknown): boolean => typeof value === "string" && /^[\w.:%-]+$/.test(value);
const isPeer = (value: unknown): boolean => typeof value === "string" && /^[0-9a-f]{40}@[^\s,]+:\d+$/i.test(value);
const isPlain = (value: unknown): boolean => ["string", "number", "boolean"].includes(typeof value);
const hasOnly = (value: unknown, isGood: (member: unknown) => boolean): boolean =>
  isJsonObject(value) && Object.values(value).every(isGood);

const RULES: Record<keyof Settings, [isGood: (value: unknown) => boolean, rule: string]> = {
  hosts: [(value) => hasOnly(value, isHost), "an object of addresses"],
  ports: [(value) => hasOnly(value, isPort), "an object of numbers from 1 to 65535"],
  peers: [(value) => Array.isArray(value) && value.every(isPeer), "a list of id@host:port"],
  interval: [isWhole, "a whole number"],
  idleInterval: [isWhole, "a whole number"],
  keepBlocks: [
    (value) => value === 0 || (isWhole(value) && (value as number) >= FEWEST_BLOCKS),
    `0, to keep all blocks, or a whole number from ${FEWEST_BLOCKS}`,
  ],
  snapshotInterval: [isWhole, "a whole number"],
  cometbft: [(value) => hasOnly(value, isPlain), "an object of strings, numbers and booleans, by dotted name"],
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

export function newerFormat(found: number, known: number): string {
  return `it has format ${found}, from a newer Tollway. This one reads format ${known}, so upgrade it`;
}

export function addressOf(host: string, port: number): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

export function readSettings(home: string): Settings {
  const { format, ...given } = readJson<(Partial<Settings> & { format?: number }) | null>(home, SETTINGS_FILE) ?? {};
  within(path.join(home, SETTINGS_FILE), () => {
    checkFormat(format);
    checkSettings(given);
  });
  const { hosts, ports } = DEFAULT_SETTINGS;
  return { ...DEFAULT_SETTINGS, ...given, hosts: { ...hosts, ...given.hosts }, ports: { ...ports, ...given.ports } };
}

function checkFormat(format: unknown): void {
  if (typeof format === "number" && format > FORMAT) throw new InputError(newerFormat(format, FORMAT));
  if (format !== FORMAT) throw new InputError(`format must be ${FORMAT}`);
}

export function checkSettings(given: Partial<Settings>): void {
  const say = (name: string): string => `there is no setting ${name}`;
  checkNames(given, Object.keys(RULES), say);
  for (const [name, value] of Object.entries(given)) {
    const [isGood, rule] = RULES[name as keyof Settings];
    if (!isGood(value)) throw optionError(name, `${name} must be ${rule}`);
  }
  for (const name of ["hosts", "ports"] as const)
    checkNames(given[name] ?? {}, Object.keys(DEFAULT_SETTINGS[name]), say);
}

export function writeSettings(home: string, settings: Settings): void {
  writeJson(home, SETTINGS_FILE, { format: FORMAT, ...settings });
}

/** Makes what a replica's folder lacks, with fresh keys, and gives what others need to know of it. */
export function initHome(home: string): Identity {
  const ensure = (name: string, make: () => unknown): void => {
    if (!existsSync(path.join(home, name))) writeJson(home, name, make());
  };
  ensure(SETTINGS_FILE, () => ({ format: FORMAT, ...DEFAULT_SETTINGS }));
  ensure("data/priv_validator_state.json", () => ({ height: "0", round: 0, step: 0 }));
  for (const name of Object.values(KEY_FILES)) ensure(name, freshKey);
  return identityOf(home);
}

export function identityOf(home: string): Identity {
  return {
    id: sha256Hex(publicKeyIn(home, KEY_FILES.node)).slice(0, ADDRESS_DIGITS),
    validatorKey: publicKeyIn(home, KEY_FILES.validator).toString("hex"),
  };
}

function publicKeyIn(home: string, name: string): Buffer {
  const stored = readJson<{ priv_key?: { value?: unknown } } | null>(home, name)?.priv_key?.value;
  const pair = Buffer.from(String(stored), "base64");
  if (pair.length === 2 * KEY_BYTES) return pair.subarray(KEY_BYTES);
  throw new InputError(printable(`${path.join(home, name)} holds no Ed25519 key`));
}

/** CometBFT works out a key's address and public half when it loads one. */
function freshKey(): object {
  const { d = "", x = "" } = generateKeyPairSync("ed25519").privateKey.export({ format: "jwk" });
  const value = Buffer.concat([d, x].map((half) => Buffer.from(half, "base64url"))).toString("base64");
  return { priv_key: { type: "tendermint/PrivKeyEd25519", value } };
}

export function writeConfig(home: string, settings: Settings): void {
  const { hosts, ports, peers, interval, idleInterval = 0, cometbft } = settings;
  const config = {
    proxy_app: `tcp://${LOOPBACK}:${ports.abci}`,
    log_level: "error",
    "rpc.laddr": `tcp://${addressOf(hosts.rpc, ports.rpc)}`,
    "rpc.pprof_laddr": "",
    "rpc.max_request_batch_size": 0,
    "rpc.max_body_bytes": 16 * 2 ** 20,
    "p2p.laddr": `tcp://${addressOf(hosts.p2p, ports.p2p)}`,
    "p2p.persistent_peers": peers.join(),
    "p2p.persistent_peers_max_dial_period": "5s",
    "p2p.pex": false,
    "p2p.seeds": "",
    "p2p.addr_book_strict": false,
    "p2p.allow_duplicate_ip": true,
    "p2p.flush_throttle_timeout": "10ms",
    "mempool.size": 60_000,
    "mempool.cache_size": 100_000,
    "mempool.recheck": false,
    "consensus.create_empty_blocks": true,
    "consensus.create_empty_blocks_interval": `${idleInterval}ms`,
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

export function writeWhole(file: string, text: string): void {
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(`${file}.draft`, text, { mode: 0o600, flush: true });
    renameSync(`${file}.draft`, file);
  } catch (error) {
    throw new InputError(printable(`cannot write ${file}: ${messageOf(error)}`));
  }
}
