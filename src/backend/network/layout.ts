import { randomInt } from "node:crypto";
import { existsSync, readdirSync, statSync } from "node:fs";
import net from "node:net";
import path from "node:path";
import { InputError } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import { DiskStore } from "../../state/disk/index.ts";
import type { NetworkChain } from "./network-chain.ts";
import { genesisChain, makeGenesis, readGenesis, type Genesis } from "./genesis.ts";
import { DEFAULT_SETTINGS, GENESIS_FILE, identityOf, initHome, LOOPBACK, readSettings } from "./home.ts";
import { checkSettings, writeJson, writeSettings, writeWhole, type Settings } from "./home.ts";

export interface LayoutOptions {
  readonly kind: NetworkChain;
  readonly validators?: number;
  readonly accounts: number;
  readonly protocol?: number;
  readonly interval?: number;
  readonly idleInterval?: number;
  readonly keepBlocks?: number;
  readonly snapshotInterval?: number;
}

export interface Layout {
  readonly homes: string[];
  readonly accounts: { address: string; signKey: string }[];
}

const NETWORK_FILE = "genesis.json";
const OPERATOR_FILE = "operator.key";
/** These options replace the settings of every replica. */
const SETTINGS = ["interval", "idleInterval", "keepBlocks", "snapshotInterval"] as const;
/** What `create` leaves when it is cut short, and hidden files. */
const HARMLESS = /^(replica-\d+$|genesis\.json\.draft$|operator\.key(\.draft)?$|lost\+found$|\.)/;
const MOST = { validators: 32, accounts: 10_000 };
const DEFAULT_VALIDATORS = 4;
/** Below those that systems give to outgoing connections, which could take a port while its replica is down. */
const PORTS = { from: 21_000, to: 32_000 };

/** Makes the folders of a network on this machine, or takes up those that are there, and gives each free ports. */
export async function layOut(dir: string, options: LayoutOptions): Promise<Layout> {
  const given = Object.fromEntries(
    SETTINGS.flatMap((name) => (options[name] === undefined ? [] : [[name, options[name]]])),
  );
  checkSettings(given);
  if (!existsSync(path.join(dir, NETWORK_FILE))) create(dir, options);
  const genesis = readGenesis(dir, NETWORK_FILE);
  const { length } = genesis.validators;
  if ((options.validators ?? length) !== length) {
    throw new InputError(
      printable(`${dir} holds a network of ${length} validators. Leave out --validators, or name another folder`),
    );
  }
  const { protocol = options.kind.newestProtocol } = genesis.app_state;
  if ((options.protocol ?? protocol) !== protocol) {
    throw new InputError(
      printable(`${dir} holds a network of protocol ${protocol}. Leave out --protocol, or name another folder`),
    );
  }
  const accounts = accountsOf(options.kind, genesis);
  const homes = homesIn(dir, length);
  const found = homes.map((home) => ({ home, stored: readSettings(home), id: validatorId(home, genesis) }));
  // This fails if a replica is running, before anything of it is changed.
  for (const home of homes) DiskStore.open(path.join(home, "state")).close();
  const taken = new Set<number>();
  const members: { home: string; settings: Settings; peer: string }[] = [];
  for (const { home, stored, id } of found) {
    const ports = await freePorts(taken, existsSync(path.join(home, GENESIS_FILE)) ? stored.ports : {});
    members.push({ home, settings: { ...stored, ports }, peer: `${id}@${LOOPBACK}:${ports.p2p}` });
  }
  for (const { home, settings, peer } of members) {
    const peers = members.map((each) => each.peer).filter((each) => each !== peer);
    // CometBFT's record of its own votes goes with its blocks, when an operator clears those away.
    initHome(home);
    writeSettings(home, { ...settings, ...given, peers });
    writeJson(home, GENESIS_FILE, genesis);
  }
  return { homes, accounts };
}

function accountsOf(kind: NetworkChain, { app_state: state }: Genesis): Layout["accounts"] {
  const chain = genesisChain(kind, state);
  return Object.entries(state.accounts).flatMap(([name, key]) => {
    const { signKey, verifyKey } = kind.developmentKeys(name);
    return verifyKey === key ? { address: chain.addressOf(name), signKey } : [];
  });
}

/** With any other key the replica would follow the network, and never vote. */
function validatorId(home: string, { validators }: Genesis): string {
  const { id, validatorKey } = identityOf(home);
  const listed = Buffer.from(validatorKey, "hex").toString("base64");
  if (validators.some((validator) => validator?.pub_key?.value === listed)) return id;
  throw new InputError(printable(`the key in ${home} is not that of a validator in ${NETWORK_FILE}. Restore it`));
}

function homesIn(dir: string, length: number): string[] {
  return Array.from({ length }, (_, index) => path.join(dir, `replica-${index}`));
}

/** The genesis file comes last, and marks the folder as whole. */
function create(dir: string, { kind, validators = DEFAULT_VALIDATORS, accounts, protocol }: LayoutOptions): void {
  if (validators < 1 || validators > MOST.validators)
    throw new InputError(`--validators is from 1 to ${MOST.validators}`);
  if (accounts > MOST.accounts) throw new InputError(`--accounts is at most ${MOST.accounts}`);
  if (protocol !== undefined && protocol > kind.newestProtocol)
    throw new InputError(`--protocol is at most ${kind.newestProtocol}`);
  checkUnused(dir);
  const names = Array.from({ length: accounts }, (_, index) => `account-${index}`);
  const keys = Object.fromEntries(names.map((name) => [name, kind.developmentKeys(name).verifyKey]));
  const validatorKeys = homesIn(dir, validators).map((home) => initHome(home).validatorKey);
  const { signKey, verifyKey: operator } = kind.developmentKeys("operator");
  writeWhole(path.join(dir, OPERATOR_FILE), `${signKey}\n`);
  writeJson(dir, NETWORK_FILE, makeGenesis(kind, validatorKeys, keys, { protocol, operator }));
}

function checkUnused(dir: string): void {
  if (!existsSync(dir)) return;
  const fail = (problem: string): InputError => new InputError(printable(`${dir} ${problem}`));
  if (!statSync(dir).isDirectory()) throw fail("is a file. Name a new or empty folder");
  const names = readdirSync(dir);
  const copy = names.map((name) => path.join(dir, name, GENESIS_FILE)).find(existsSync);
  if (!names.every((name) => HARMLESS.test(name))) {
    throw fail("holds other files, and no network. Name a new or empty folder");
  }
  if (copy !== undefined) throw fail(`holds a network that has lost its ${NETWORK_FILE}. Copy it from ${copy}`);
}

export async function freePorts(
  taken: Set<number>,
  wanted: Partial<Settings["ports"]> = {},
): Promise<Settings["ports"]> {
  const ports = { ...DEFAULT_SETTINGS.ports };
  for (const name of Object.keys(ports) as (keyof typeof ports)[]) {
    let port = wanted[name];
    while (port === undefined || taken.has(port) || !(await isFree(port))) port = randomInt(PORTS.from, PORTS.to);
    taken.add((ports[name] = port));
  }
  return ports;
}

function isFree(port: number): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const server = net.createServer();
    server.on("error", (error: NodeJS.ErrnoException) =>
      error.code === "EADDRINUSE" ? resolve(false) : reject(error),
    );
    server.listen(port, LOOPBACK, () => server.close(() => resolve(true)));
  });
}
