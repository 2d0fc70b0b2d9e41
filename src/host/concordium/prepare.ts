import { limitOf, wholeNumber, type DeployRequest, type RunRequest, type Whole } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import type { Json } from "../../common/json.ts";
import { hexOption, membersOf } from "../../common/options.ts";
import { quote } from "../../common/text.ts";
import { tryParseAccountAddress } from "./address.ts";
import { inEnvelope, versionOf } from "./envelope.ts";
import type { Environment } from "./execution.ts";
import type { ContractModule } from "./modules.ts";
import type { ConcordiumOptions } from "./options.ts";
import { readSchemaFile } from "./schema/index.ts";
import type { DeployTransaction, InitTransaction, TransferTransaction, UpdateTransaction } from "./transactions.ts";

const TRANSFER_FIELDS = ["type", "sender", "to", "amount", "memoHex", "energyLimit"];

export function prepareDeploy(
  environment: Environment,
  request: DeployRequest<ConcordiumOptions["deploy"]>,
): DeployTransaction {
  const { sender, name, abi, source, options } = request;
  const code = inEnvelope(request.code, wholeNumber(options.version ?? 1, "version", 1n) === 0n ? 0 : 1);
  if (abi) readSchemaFile(abi, { moduleVersion: versionOf(code) });
  const [payer, energyLimit] = [payerFor(environment, sender), energyLimitOf(options.energyLimit)];
  return { kind: "deploy", sender, payer, energyLimit, code, name, abi, source, debug: options.debug === true };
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
  const [payer, energyLimit] = [payerFor(environment, sender), energyLimitOf(options.energyLimit)];
  return { kind: "init", sender, payer, energyLimit, gasLimit, amount, module: hash, contract, parameter };
}

export function prepareCall(
  environment: Environment,
  kind: "call" | "view",
  address: string,
  entry: string,
  request: RunRequest<ConcordiumOptions["call"]>,
): UpdateTransaction {
  const { sender, amount, gasLimit, args, options } = request;
  const { world, modules, payloads } = environment;
  const contract = world.repository.instance(address)?.contract ?? "";
  const parameter = payloads.parameter(request, args === undefined ? undefined : modules.contractAt(address), entry);
  const payer = payerFor(environment, sender);
  const energyLimit = energyLimitOf(options.energyLimit);
  return { kind, sender, payer, energyLimit, gasLimit, amount, address, contract, entry, parameter };
}

/** `{ "type": "transfer", "sender": "alice", "to": "bob", "amount": 5, "memoHex": "6161" }` */
export function prepareTransfer(environment: Environment, json: Json): TransferTransaction {
  const given = membersOf(json, "a Concordium transaction", TRANSFER_FIELDS);
  if (given.type !== "transfer") throw new InputError('the type of a Concordium transaction must be "transfer"');
  const sender = accountOf(environment, given.sender ?? environment.world.names.first("account"), "sender");
  return {
    kind: "other",
    sender,
    payer: payerFor(environment, sender),
    energyLimit: energyLimitOf(given.energyLimit as Whole | undefined),
    to: accountOf(environment, given.to, "to"),
    amount: wholeNumber(given.amount, "amount"),
    memo: given.memoHex === undefined ? undefined : hexOption(given.memoHex, "memoHex"),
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

function energyLimitOf(given: Whole | undefined): number | undefined {
  return given === undefined ? undefined : limitOf(given, "energyLimit");
}

function onlyContract(module: ContractModule | undefined): string {
  const names = [...(module?.contracts.keys() ?? [])];
  if (names.length <= 1) return names[0] ?? "";
  throw new InputError(`the module has several contracts, so name one in \`contract\`: ${names.map(quote).join(", ")}`);
}
