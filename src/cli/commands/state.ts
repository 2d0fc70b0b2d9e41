import { Option, type Command } from "commander";
import type { Chain, NameKind } from "../../chain/index.ts";
import { decodeUtf8, encodeUtf8, fromHex, NO_BYTES, toHex } from "../../common/bytes.ts";
import { InputError, within } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import { readLocalFile } from "../../files/local/index.ts";
import { printJson } from "../../terminal/json-output.ts";
import { addExamples } from "../../terminal/options.ts";
import { EXIT, paint, print, printError } from "../../terminal/output.ts";
import { grouped } from "../../terminal/receipt-text.ts";
import { chainOption } from "../chains.ts";
import { writeOutput } from "../module-input.ts";
import { takeStore, withChain, type StoreOptions } from "../steps.ts";

interface StateOptions extends StoreOptions {
  readonly key?: string;
  readonly prefix?: string;
  readonly text?: boolean;
  readonly export?: string;
  readonly import?: string;
}

const CHOICES = {
  key: ["--key <hex>", "read the value at one key"],
  prefix: ["--prefix <hex>", "list only the keys that start with this"],
  export: ["--export <file>", "write the state as a file of the chain's own tools"],
  import: ["--import <file>", "replace the state with that of such a file"],
};

export function define(command: Command): void {
  takeStore(command.argument("[instance]", "its name or address. Without it, all that has a name is listed"));
  for (const [name, [flags, about]] of Object.entries(CHOICES)) {
    command.addOption(new Option(flags, about).conflicts(Object.keys(CHOICES).filter((other) => other !== name)));
  }
  command.addOption(chainOption());
  command.option("--text", "take --key or --prefix as text, not hex").action(state);
  addExamples(
    command,
    "tollway state token --db chain-data --prefix 01",
    "tollway state token --db chain-data --export state.bin",
  );
}

function state(instance: string | undefined, options: StateOptions): Promise<void> {
  const choice = Object.keys(CHOICES).find((name) => name in options);
  if (choice && instance === undefined) throw new InputError(`--${choice} needs an instance. Give its name or address`);
  return withChain(options, choice === "import" ? "write" : "read", {}, (chain) => {
    if (instance === undefined) return listNames(chain, options);
    if (options.key !== undefined) return readKey(chain, instance, bytesOf("--key", options.key, options), options);
    return choice === "export" || choice === "import"
      ? transfer(chain, instance, options)
      : list(chain, instance, options);
  });
}

async function listNames({ world, definition, block }: Chain, { json }: StateOptions): Promise<void> {
  const holders = (kind: NameKind) =>
    world.names.list(kind).map(([name, address]) => ({ name, address, balance: `${world.ledger.balance(address)}` }));
  const modules = world.names.list("module").map(([name, hash]) => ({ name, hash }));
  const [accounts, instances] = [holders("account"), holders("instance")];
  if (json) return printJson({ chain: definition.name, ...block, accounts, modules, instances });
  await print(`${definition.name}, block ${grouped(block.height)}, time ${block.time}`);
  for (const [kind, rows] of Object.entries({ account: accounts, module: modules, instance: instances })) {
    for (const { name, ...rest } of rows) {
      await print(`${paint("dim", kind.padEnd(8))} ${printable(name).padEnd(12)} ${Object.values(rest).join("  ")}`);
    }
  }
}

async function readKey(chain: Chain, instance: string, key: Uint8Array, { json }: StateOptions): Promise<void> {
  const value = chain.readState(instance, key);
  if (!value) process.exitCode = EXIT.failure;
  if (json) await printJson({ key: toHex(key), value: value ? toHex(value) : null });
  else if (value) await print(toHex(value));
  else printError(`there is no value at the key "${toHex(key)}"`);
}

async function list(chain: Chain, instance: string, options: StateOptions): Promise<void> {
  const prefix = options.prefix === undefined ? NO_BYTES : bytesOf("--prefix", options.prefix, options);
  const entries = chain.listState(instance, prefix);
  const stateHash = chain.host.stateHash(chain.existing(instance));
  if (options.json) {
    return printJson({
      stateHash,
      entries: entries.map(({ key, value }) => ({ key: toHex(key), value: toHex(value) })),
    });
  }
  for (const { key, value } of entries) await print(`${show(key)} = ${show(value)}`);
  await print(paint("dim", `entries ${grouped(entries.length)}  state hash ${stateHash}`));
}

async function transfer(chain: Chain, instance: string, options: StateOptions): Promise<void> {
  const { export: target, import: source, json } = options;
  if (target !== undefined) writeOutput(target, chain.exportState(instance));
  if (source !== undefined) chain.importState(instance, readLocalFile(source));
  const [file, stateHash] = [target ?? source, chain.host.stateHash(chain.existing(instance))];
  if (json) await printJson({ file, stateHash });
  else await print(printable(`${source === undefined ? "wrote" : "imported"} ${file}  state hash ${stateHash}`));
}

function bytesOf(flag: string, given: string, { text }: StateOptions): Uint8Array {
  return text ? encodeUtf8(given) : within(`${flag} is hex, unless --text is given`, () => fromHex(given));
}

/** Hex, and the text too where the bytes look like it. */
function show(bytes: Uint8Array): string {
  const text = decodeUtf8(bytes);
  const isText = text !== undefined && bytes.length > 1 && printable(text) === text;
  return (toHex(bytes) || '""') + (isText ? paint("dim", ` ${JSON.stringify(text)}`) : "");
}
