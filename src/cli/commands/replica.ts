import { existsSync } from "node:fs";
import type { Command } from "commander";
import { threadCount } from "../../backend/index.ts";
import {
  accountNameOf,
  genesisChain,
  initHome,
  makeGenesis,
  runReplica,
  writeJson,
} from "../../backend/network/index.ts";
import { GrpcClient } from "../../backend/node/index.ts";
import { InputError } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import type { EngineName } from "../../engines/index.ts";
import { readLocalFile } from "../../files/local/index.ts";
import { addAccount, concordiumNetwork } from "../../host/concordium/node/index.ts";
import { addExamples, engineOption, wholeOption } from "../../terminal/options.ts";
import { outliveOutput, print } from "../../terminal/output.ts";

const LARGEST_REPLY = 2 ** 20;

export function define(command: Command): void {
  command
    .command("init")
    .description("make a replica's folder, with fresh keys, and print its id and validator key")
    .argument("<home>", "the replica's folder")
    .action((home: string) => print(JSON.stringify(initHome(home))));
  command
    .command("genesis")
    .description("write a genesis file, and print the address of each account")
    .argument("<file>", "where to write it")
    .requiredOption("--validator <keys...>", "validator keys, as `replica init` prints them")
    .requiredOption("--account <keys...>", "Ed25519 public keys in hex, each of which gets a funded account")
    .option("--operator <key>", "the Ed25519 public key, in hex, that may add accounts later")
    .addOption(wholeOption("--protocol <version>", "the protocol (default: the newest)", 0).default(undefined))
    .action(writeGenesis);
  command
    .command("add-account")
    .description("add a funded account to a running network, and print its address")
    .argument("<key>", "the account's Ed25519 public key, in hex")
    .requiredOption("--to <host:port>", "the gRPC address of any replica")
    .requiredOption("--operator-key <file>", "the operator's private key, as PEM or as 64 hex digits")
    .action(add);
  command
    .command("start")
    .description("run a replica until it is stopped")
    .argument("<home>", "the replica's folder")
    .addOption(engineOption())
    .option("--workers <count>", "run a block on up to this many threads", (count) => threadCount(count, "--workers"))
    .option("--no-cometbft", "leave `cometbft start --home <home>` to you")
    .action(start);
  addExamples(command, "tollway replica init home", "tollway replica start home --engine interpreter");
}

interface GenesisFlags {
  readonly validator: string[];
  readonly account: string[];
  readonly operator?: string;
  readonly protocol?: number;
}

async function writeGenesis(file: string, { validator, account, ...terms }: GenesisFlags): Promise<void> {
  if (existsSync(file)) throw new InputError(printable(`${file} exists already. Name a new file`));
  const accounts = Object.fromEntries(account.map((key) => [accountNameOf(key), key]));
  const genesis = makeGenesis(concordiumNetwork, validator, accounts, terms);
  const chain = genesisChain(concordiumNetwork, genesis.app_state);
  writeJson("", file, genesis);
  await print(
    JSON.stringify(account.map((verifyKey) => ({ address: chain.addressOf(accountNameOf(verifyKey)), verifyKey }))),
  );
}

async function add(verifyKey: string, { to, operatorKey }: { to: string; operatorKey: string }): Promise<void> {
  if (!/^[^\s/@]+:\d+$/.test(to) || !URL.canParse(`http://${to}`)) throw new InputError("--to must be host:port");
  const key = Buffer.from(readLocalFile(operatorKey)).toString();
  const client = new GrpcClient(`http://${to}`, LARGEST_REPLY);
  try {
    await print(JSON.stringify({ address: await addAccount(client, key, verifyKey), verifyKey }));
  } finally {
    client.close();
  }
}

/** The channel to a parent closes however the parent ends. */
function whenStopped(): Promise<unknown> {
  return new Promise((resolve) => {
    for (const event of ["SIGINT", "SIGTERM", "disconnect"]) process.once(event, resolve);
    if (process.send && !process.connected) resolve(undefined);
    process.channel?.unref();
  });
}

async function start(home: string, flags: { engine: EngineName; workers?: number; cometbft: boolean }): Promise<void> {
  outliveOutput();
  await runReplica(home, {
    ...flags,
    kind: concordiumNetwork,
    whenStopped,
    warn: (message) => process.stderr.write(`${message}\n`),
    onReady({ hosts, ports }) {
      if (process.send) process.send(ports, () => {});
      else void print(printable(`The replica is ready on ${hosts.grpc}:${ports.grpc}. Ctrl-C stops it.`));
    },
  });
}
