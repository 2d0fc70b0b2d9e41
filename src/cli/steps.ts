// What `deploy`, `init`, `call`, `view` and `state` share: a chain in a folder, and one step on it.
import { Option, type Command } from "commander";
import { mayHoldStore, openStore, readStore, storeLabel } from "../backend/index.ts";
import { Chain, storedChainName, type CallOptions, type ChainOptions, type Receipt } from "../chain/index.ts";
import { fromHex } from "../common/bytes.ts";
import { InputError, within } from "../common/errors.ts";
import { parseJson } from "../common/json.ts";
import type { EngineName } from "../engines/index.ts";
import { JsonFile } from "../files/index.ts";
import { readLocalFile } from "../files/local/index.ts";
import { ReceiptWriter, type Step } from "../scenario/index.ts";
import { State } from "../state/index.ts";
import { printJson } from "../terminal/json-output.ts";
import { engineOption, setOption } from "../terminal/options.ts";
import { EXIT, print } from "../terminal/output.ts";
import { describeStep } from "../terminal/receipt-text.ts";
import { placeSettings, type Settings } from "../tools/modules/check/index.ts";
import { chainGiven, chainOfStore, chainOption } from "./chains.ts";
import { loadTranslations, translationOption } from "./translations.ts";

export interface StoreOptions {
  readonly db: string;
  readonly chain?: string;
  readonly json?: boolean;
}

export interface RunOptions extends StoreOptions {
  readonly engine: EngineName;
  readonly sender?: string;
  readonly amount?: string;
  readonly gasLimit?: string;
  readonly args?: string;
  readonly argsFile?: string;
  readonly argsHex?: string;
  readonly argsBin?: string;
  readonly set?: Settings;
  readonly translation?: string[];
}

/** A step as its heading shows it. */
export type Heading = Pick<Step, "kind" | "subject" | "entry" | "options">;

const PARAMETER_OPTIONS = {
  args: ["--args <json>", "the parameter as JSON"],
  argsFile: ["--args-file <file>", "the parameter as a JSON file"],
  argsHex: ["--args-hex <hex>", "the parameter as raw bytes"],
  argsBin: ["--args-bin <file>", "the parameter as a file of raw bytes"],
};

export function takeStore(command: Command): Command {
  return command
    .requiredOption("--db <folder>", "where the chain is kept: a folder, or a postgres:// URL")
    .option("--json", "print one JSON object");
}

export function takeSender(command: Command): Command {
  return command.option("--sender <account>", "a name or an address (default: the first account)");
}

export function takeRunOptions(command: Command): Command {
  takeSender(takeStore(command)).addOption(chainOption());
  for (const [name, [flags, about]] of Object.entries(PARAMETER_OPTIONS)) {
    command.addOption(
      new Option(flags, about).conflicts(Object.keys(PARAMETER_OPTIONS).filter((other) => other !== name)),
    );
  }
  return command
    .option("--amount <coins>", "coins sent along, in the chain's smallest unit")
    .option("--gas-limit <gas>", "a cap on the gas of Wasm execution and host calls")
    .addOption(setOption())
    .addOption(engineOption())
    .addOption(translationOption());
}

/** A reader sees one moment of the store, and works beside its writer. */
export async function withChain(
  { db, chain }: StoreOptions,
  access: "read" | "write",
  options: ChainOptions,
  work: (chain: Chain) => Promise<void>,
): Promise<void> {
  const missing = new InputError(`there is no chain in ${storeLabel(db)}. \`tollway deploy\` makes one`);
  if (!mayHoldStore(db)) throw missing;
  const store = access === "read" ? readStore(db) : openStore(db);
  try {
    const name = storedChainName(new State(store));
    if (name === undefined) throw missing;
    const definition = chain === undefined ? chainOfStore(name) : await chainGiven(chain);
    await work(new Chain(definition, { ...options, adapter: store }));
  } finally {
    store.close();
  }
}

/** The options of a call or an init, with the chain's own. It also loads the translations that are named. */
export async function prepareRun(chain: Chain, place: "init" | "call", options: RunOptions): Promise<CallOptions> {
  const { sender, amount, gasLimit, set = {}, translation } = options;
  const own = placeSettings(chain.definition, set, [place])[place];
  await loadTranslations(translation, chain);
  const digits = (text: string | undefined) => text?.replaceAll("_", "");
  return { ...own, sender, amount: digits(amount), gasLimit: digits(gasLimit), ...parameterOf(options) };
}

export function callEntrypoint(kind: "call" | "view", instance: string, entry: string, options: RunOptions) {
  return withChain(options, kind === "view" ? "read" : "write", { engine: options.engine }, async (chain) => {
    const given = await prepareRun(chain, "call", options);
    const heading = { kind, subject: instance, entry, options: { sender: options.sender } };
    await takeStep(chain, heading, options, () => chain[kind](instance, entry, given));
  });
}

/** Prints the receipt as a scenario of one step would. Anything but success gives status 1. */
export async function takeStep(chain: Chain, heading: Heading, { json }: StoreOptions, perform: () => Receipt) {
  const writer = new ReceiptWriter(chain, json ? "all" : "none");
  const receipt = perform();
  const isAimed = heading.kind === "call" || heading.kind === "view";
  const aim = isAimed ? chain.requests.resolve("instance", heading.subject as string) : undefined;
  const step = { ...heading, index: 0, code: undefined, repeat: 1, note: undefined, expect: undefined };
  const played = writer.finish(step, receipt, aim);
  if (receipt.outcome !== "success") process.exitCode = EXIT.failure;
  if (json) return printJson({ ...played.json, step: undefined });
  const [title, ...details] = describeStep(played);
  await print([title.replace(/^\s*0\s+/, ""), ...details].join("\n"));
}

function parameterOf({ args, argsFile, argsHex, argsBin }: RunOptions): CallOptions {
  if (args !== undefined) return { args: within("--args", () => parseJson(args, { relaxed: true })) };
  if (argsFile !== undefined) return { args: new JsonFile(argsFile, readLocalFile(argsFile)).value };
  if (argsHex !== undefined) return { argsBytes: within("--args-hex", () => fromHex(argsHex)) };
  return argsBin === undefined ? {} : { argsBytes: readLocalFile(argsBin) };
}
