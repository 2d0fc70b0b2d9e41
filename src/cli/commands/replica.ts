import { existsSync } from "node:fs";
import type { Command } from "commander";
import { threadCount } from "../../backend/index.ts";
import { genesisChain, initHome, makeGenesis, runReplica, writeJson } from "../../backend/network/index.ts";
import { InputError } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import type { EngineName } from "../../engines/index.ts";
import { concordiumNetwork } from "../../host/concordium/node/index.ts";
import { addExamples, engineOption } from "../../terminal/options.ts";
import { print } from "../../terminal/output.ts";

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
    .action(writeGenesis);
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

async function writeGenesis(file: string, { validator, account }: Record<string, string[]>): Promise<void> {
  if (existsSync(file)) throw new InputError(printable(`${file} exists already. Name a new file`));
  const genesis = makeGenesis(
    concordiumNetwork.definition.name,
    validator,
    Object.fromEntries(account.map((key) => [`key-${key}`, key])),
  );
  const chain = genesisChain(concordiumNetwork, genesis.app_state);
  writeJson("", file, genesis);
  await print(
    JSON.stringify(account.map((verifyKey) => ({ address: chain.addressOf(`key-${verifyKey}`), verifyKey }))),
  );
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
