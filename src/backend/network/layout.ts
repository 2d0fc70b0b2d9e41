import { randomInt } from "node:crypto";
import { existsSync, readdirSync } from "node:fs";
import net from "node:net";
import path from "node:path";
import { InputError } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import { DiskStore } from "../../state/disk/index.ts";
import { DEFAULT_CHAIN, networkChainNamed } from "./chains.ts";
import { genesisChain, makeGenesis, type Genesis } from "./genesis.ts";
import { DEFAULT_SETTINGS, GENESIS_FILE, initHome, LOOPBACK, readJson, readSettings } from "./home.ts";
import { writeJson, writeSettings, type Settings } from "./home.ts";

export interface LayoutOptions {
  readonly validators?: number;
  readonly accounts: number;
  readonly interval?: number;
  readonly snapshotInterval?: number;
}

export interface Layout {
  readonly homes: string[];
  readonly accounts: { address: string; signKey: string }[];
}

const MOST = { validators: 32, accounts: 10_000 };
const DEFAULT_VALIDATORS = 4;
/** Below those that systems give to outgoing connections, which could take a port while its replica is down. */
const PORTS = { from: 21_000, to: 32_000 };

/** Makes the folders of a network on this machine, or takes up those that are there, and gives each free ports. */
export async function layOut(dir: string, options: LayoutOptions): Promise<Layout> {
  if (!existsSync(path.join(dir, "genesis.json"))) create(dir, options);
  const genesis = readJson<Genesis>(dir, "genesis.json");
  const { length } = genesis.validators as unknown[];
  if ((options.validators ?? length) !== length) {
    throw new InputError(
      printable(`${dir} holds a network of ${length} validators. Leave out --validators, or name another folder`),
    );
  }
  const homes = homesIn(dir, length);
  // This fails if a replica is running, before anything of it is changed.
  for (const home of homes) DiskStore.open(path.join(home, "state")).close();
  const taken = new Set<number>();
  const members: { home: string; settings: Settings; peer: string }[] = [];
  for (const home of homes) {
    const stored = readSettings(home);
    const ports = await freePorts(
      taken,
      stored.peers.length > 0 || existsSync(path.join(home, GENESIS_FILE)) ? stored.ports : {},
    );
    members.push({ home, settings: { ...stored, ports }, peer: `${initHome(home).id}@${LOOPBACK}:${ports.p2p}` });
  }
  for (const { home, settings, peer } of members) {
    const { interval = settings.interval, snapshotInterval = settings.snapshotInterval } = options;
    const peers = members.map((each) => each.peer).filter((each) => each !== peer);
    writeSettings(home, { ...settings, peers, interval, snapshotInterval });
    writeJson(home, GENESIS_FILE, genesis);
  }
  const chain = genesisChain(genesis.app_state);
  const { developmentKeys } = networkChainNamed(genesis.app_state.chain);
  const names = Object.keys(genesis.app_state.accounts);
  return {
    homes,
    accounts: names.map((name) => ({ address: chain.addressOf(name), signKey: developmentKeys(name).signKey })),
  };
}

function homesIn(dir: string, length: number): string[] {
  return Array.from({ length }, (_, index) => path.join(dir, `replica-${index}`));
}

/** The genesis file comes last, and marks the folder as whole. */
function create(dir: string, { validators = DEFAULT_VALIDATORS, accounts }: LayoutOptions): void {
  if (validators < 1 || validators > MOST.validators)
    throw new InputError(`--validators is from 1 to ${MOST.validators}`);
  if (accounts > MOST.accounts) throw new InputError(`--accounts is at most ${MOST.accounts}`);
  if (existsSync(path.join(dir, "/")) && readdirSync(dir).some((name) => !/^(replica-\d+$|\.)/.test(name))) {
    throw new InputError(printable(`${dir} holds other files, and no network. Name a new or empty folder`));
  }
  const { developmentKeys } = networkChainNamed(DEFAULT_CHAIN);
  const names = Array.from({ length: accounts }, (_, index) => `account-${index}`);
  const keys = Object.fromEntries(names.map((name) => [name, developmentKeys(name).verifyKey]));
  const validatorKeys = homesIn(dir, validators).map((home) => initHome(home).validatorKey);
  writeJson(dir, "genesis.json", makeGenesis(DEFAULT_CHAIN, validatorKeys, keys));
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
