import { limitOf, wholeNumber, type DeployRequest, type RunRequest } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import { isJsonObject, type Json, type JsonObject } from "../../common/json.ts";
import { hexOption, membersOf, optionError } from "../../common/options.ts";
import { quote } from "../../common/text.ts";
import { tryParseAccountAddress } from "./address.ts";
import { inEnvelope, versionOf } from "./envelope.ts";
import type { Environment } from "./execution.ts";
import type { ContractModule } from "./modules.ts";
import type { ConcordiumOptions } from "./options.ts";
import { readSchemaFile } from "./schema/index.ts";
import type { Release } from "./reserves.ts";
import { rateOf } from "./settings.ts";
import { NO_SENDER, type AccountTransaction, type RatesUpdate } from "./transactions.ts";
import type { DeployTransaction, InitTransaction, UpdateTransaction } from "./transactions.ts";

const HEADER_FIELDS = ["sender", "energyLimit", "signatures"];
/** The types of transaction that `submit` takes, with their fields. */
const NATIVE_FIELDS: Readonly<Record<string, readonly string[]>> = {
  transfer: [...HEADER_FIELDS, "to", "amount", "memoHex"],
  scheduledTransfer: [...HEADER_FIELDS, "to", "schedule", "memoHex"],
  registerData: [...HEADER_FIELDS, "dataHex"],
  exchangeRates: ["euroPerEnergy", "microCcdPerEuro"],
};
const MOST_RELEASES = 255;
/** An account has up to 255 credentials, each with up to 255 keys. */
const MOST_SIGNATURES = 255n * 255n;

export function prepareDeploy(
  environment: Environment,
  request: DeployRequest<ConcordiumOptions["deploy"]>,
): DeployTransaction {
  const { sender, name, abi, source, options } = request;
  const code = inEnvelope(request.code, wholeNumber(options.version ?? 1, "version", 1n) === 0n ? 0 : 1);
  if (abi) readSchemaFile(abi, { moduleVersion: versionOf(code) });
  return {
    kind: "deploy",
    ...headerOf(environment, sender, options),
    code,
    name,
    abi,
    source,
    debug: options.debug === true,
  };
}

export function prepareInit(
  environment: Environment,
  hash: string,
  name: string | undefined,
  request: RunRequest<ConcordiumOptions["init"]>,
): InitTransaction {
  const { sender, amount, gasLimit, options } = request;
  const module = environment.modules.find(hash);
  const contract = name === undefined ? onlyContract(module) : String(name);
  const parameter = environment.payloads.parameter(request, module?.contracts.get(contract));
  return {
    kind: "init",
    ...headerOf(environment, sender, options),
    gasLimit,
    amount,
    module: hash,
    contract,
    parameter,
    hint: environment.payloads.missingParameter(request, module?.contracts.get(contract)),
  };
}

export function prepareCall(
  environment: Environment,
  kind: "call" | "view",
  address: string,
  entry: string,
  request: RunRequest<ConcordiumOptions["call"]>,
): UpdateTransaction {
  const { sender, amount, gasLimit, options } = request;
  const { world, modules, payloads } = environment;
  const contract = world.repository.instance(address)?.contract ?? "";
  const callee = request.parameter ? undefined : modules.contractAt(address);
  const parameter = payloads.parameter(request, callee, entry);
  const invoker = options.invoker === undefined ? undefined : accountOf(environment, options.invoker, "invoker");
  const { payer, energyLimit, signatures } = headerOf(environment, invoker ?? sender, options);
  return {
    kind,
    sender,
    invoker,
    payer,
    energyLimit,
    signatures,
    gasLimit,
    amount,
    address,
    contract,
    entry,
    parameter,
    hint: payloads.missingParameter(request, callee, entry),
  };
}

/** `{ "type": "transfer", "sender": "alice", "to": "bob", "amount": 5, "memoHex": "6161" }`, and its like. */
export function prepareNative(environment: Environment, json: Json): AccountTransaction | RatesUpdate {
  const what = "a Concordium transaction";
  const type = String(membersOf(json, what).type);
  if (!Object.hasOwn(NATIVE_FIELDS, type)) {
    throw new InputError(`the type of ${what} must be one of ${Object.keys(NATIVE_FIELDS).map(quote).join(", ")}`);
  }
  const given = membersOf(json, what, ["type", ...NATIVE_FIELDS[type]]);
  if (type === "exchangeRates") return ratesUpdateOf(given);
  const sender = accountOf(environment, given.sender ?? environment.world.names.first("account"), "sender");
  const header = { kind: "other", ...headerOf(environment, sender, given) } as const;
  if (type === "registerData") return { ...header, type: "data", data: hexOption(given.dataHex, "dataHex") };
  const to = accountOf(environment, given.to, "to");
  const memo = given.memoHex === undefined ? undefined : hexOption(given.memoHex, "memoHex");
  if (type === "transfer") return { ...header, to, memo, amount: wholeNumber(given.amount, "amount") };
  return { ...header, type: "schedule", to, memo, releases: releasesOf(given.schedule) };
}

function ratesUpdateOf(given: Partial<JsonObject>): RatesUpdate {
  const [euroPerEnergy, microCcdPerEuro] = NATIVE_FIELDS.exchangeRates.map((name) => rateOf(given[name], name));
  return { kind: "other", type: "rates", sender: NO_SENDER, euroPerEnergy, microCcdPerEuro };
}

function releasesOf(schedule: Json | undefined): Release[] {
  if (!Array.isArray(schedule) || schedule.length > MOST_RELEASES || !schedule.every(isJsonObject)) {
    throw new InputError(`schedule must be a list of at most ${MOST_RELEASES} releases, each as { time, amount }`);
  }
  return schedule.map((release, index) => {
    const path = `schedule[${index}]`;
    const { time, amount } = membersOf(release, path, ["time", "amount"]);
    return { time: wholeNumber(time, `${path}.time`), amount: wholeNumber(amount, `${path}.amount`) };
  });
}

function headerOf(
  environment: Environment,
  sender: string,
  { energyLimit, signatures }: { readonly energyLimit?: unknown; readonly signatures?: unknown },
): { sender: string; payer: string; energyLimit: number | undefined; signatures: number } {
  const count = signatures === undefined ? 1 : Number(wholeNumber(signatures, "signatures", MOST_SIGNATURES));
  if (count === 0) throw optionError("signatures", "signatures must be 1 or more");
  return {
    sender,
    payer: payerFor(environment, sender),
    energyLimit: energyLimit === undefined ? undefined : limitOf(energyLimit, "energyLimit"),
    signatures: count,
  };
}

function accountOf({ world: { names } }: Environment, name: Json | undefined, field: string): string {
  if (typeof name !== "string") throw new InputError(`${field} must be the name or the address of an account`);
  const address = names.find("account", name) ?? (tryParseAccountAddress(name) && name);
  if (address === undefined) throw names.unknown("account", name);
  return address;
}

/** Where a test calls as an instance, its owner pays. */
function payerFor({ accounts, world }: Environment, sender: string): string {
  return (
    (accounts.find(sender) ?? accounts.find(world.repository.instance(sender)?.owner ?? sender))?.address ?? sender
  );
}

function onlyContract(module: ContractModule | undefined): string {
  const names = [...(module?.contracts.keys() ?? [])];
  if (names.length <= 1) return names[0] ?? "";
  throw new InputError(`the module has several contracts, so name one in \`contract\`: ${names.map(quote).join(", ")}`);
}
