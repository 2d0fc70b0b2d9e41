import { refused, wholeListing, wholeNumber } from "../../chain/index.ts";
import type {
  ContractDescription,
  DeployRequest,
  ExecutionContext,
  Host,
  Origin,
  PayloadKind,
} from "../../chain/index.ts";
import type { Result, RunRequest, MockSupport, Transaction, Whole, World } from "../../chain/index.ts";
import { loadDeployed, loadNew, storeModule } from "../../chain/kit/index.ts";
import { NO_BYTES } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { sha256HexOfText } from "../../common/hash.ts";
import type { Json, JsonObject } from "../../common/json.ts";
import { quote, suggest } from "../../common/text.ts";
import { ModuleError, type Problem } from "../../decode/index.ts";
import { runTask, type Program } from "../../machine/index.ts";
import { DEFAULT_GAS_LIMIT } from "../../meter/index.ts";
import type { TableDefinition } from "../../state/index.ts";
import { abiOf, carriedAbi, readAbi } from "./abi.ts";
import { encodeArguments } from "./arguments.ts";
import { decodePayload, encodeOutput } from "./envelopes.ts";
import { TransactionExecution } from "./execution.ts";
import type { Call } from "./frame.ts";
import { ADDRESS_BYTES, addressFromHash, defaultObjectId, parseIdentifier } from "./identifiers.ts";
import { describeObjects, listState, readState, writeState } from "./listing.ts";
import { mockSupportOf } from "./mocks.ts";
import { Objects } from "./objects.ts";
import { checkCode, RULES, warningsOf } from "./rules.ts";
import { describeContract } from "./shapes.ts";

export interface GovmOptions {
  readonly chain: object;
  readonly account: object;
  readonly deploy: object;
  readonly init: {
    /** 40 hex digits. The default is the first 20 bytes of the module's hash. */
    readonly address?: string;
  };
  readonly call: {
    /** The limit of the gas counter that govm's compiler and `tollway build` put in a guest. The default is 10,000,000. */
    readonly guestGas?: Whole;
  };
}

type Deploy = Transaction & { kind: "deploy" } & Omit<DeployRequest<object>, "options">;
type Init = Transaction & { kind: "init"; module: string; at: string; hasArguments: boolean };
type Run = Transaction & Call & { kind: "call" | "view"; gasLimit: number };
type RefusedTransaction = Transaction & { refusal: string };

const ACCOUNTS: TableDefinition<true> = { name: "govm-accounts" };
const DEFAULT_GUEST_GAS = 10_000_000n;
const LARGEST_GUEST_GAS = 2n ** 63n - 1n;
const NO_AMOUNT = "govm sends no coins with a call. A contract takes them itself, with core.Receive";
const UNUSED_ARGUMENTS = "init runs nothing on govm, so its args are not used. Call Initialize with them";

export class GovmHost implements Host<GovmOptions> {
  constructor(private readonly world: World) {}

  get mockSupport(): MockSupport {
    return mockSupportOf(this.world);
  }

  defaultAddress(name: string): string {
    return addressFromHash(sha256HexOfText(name));
  }

  parseAddress(_kind: "account" | "instance", text: string): string | undefined {
    return parseIdentifier(text, ADDRESS_BYTES);
  }

  createAccount(_name: string, address: string): void {
    this.world.state.table(ACCOUNTS).set(address, true);
  }

  prepareDeploy({ sender, code, name, abi, source }: DeployRequest<object>): Deploy {
    if (abi) readAbi(abi);
    return { kind: "deploy", sender, code, name, abi, source };
  }

  prepareInit(module: string, _contract: unknown, request: RunRequest<GovmOptions["init"]>): Init | RefusedTransaction {
    const { sender, amount, args, parameter } = request;
    const { address = addressFromHash(module) } = request.options;
    const at = parseIdentifier(address, ADDRESS_BYTES);
    if (at === undefined) throw new InputError(`address must be 40 hex digits, not ${quote(String(address))}`);
    if (amount !== 0n) return { kind: "init", sender, refusal: NO_AMOUNT };
    return { kind: "init", sender, module, at, hasArguments: args !== undefined || parameter !== undefined };
  }

  prepareCall(
    kind: Run["kind"],
    address: string,
    entry: string,
    request: RunRequest<GovmOptions["call"]>,
  ): Run | RefusedTransaction {
    const { world } = this;
    const { sender, amount, args, gasLimit = DEFAULT_GAS_LIMIT } = request;
    const guestGas = wholeNumber(request.options.guestGas ?? DEFAULT_GUEST_GAS, "guestGas", LARGEST_GUEST_GAS);
    if (amount !== 0n) return { kind, sender, address, refusal: NO_AMOUNT };
    const module = world.repository.instance(address)?.module;
    const abi = module === undefined ? undefined : abiOf(world.repository, module);
    if (Array.isArray(args) && module === undefined) return { kind, sender, address, refusal: noContract(address) };
    if (Array.isArray(args) && abi && !abi.functions.has(entry)) {
      const refusal = `the ABI has no function ${quote(entry)}.${suggest(entry, abi.functions.keys())}`;
      return { kind, sender, address, refusal };
    }
    const parameter = request.parameter ?? encodeArguments(args, entry, abi, world);
    return { kind, sender, address, entry, parameter, guestGas, gasLimit };
  }

  execute(transaction: Deploy | Init | Run | RefusedTransaction, context: ExecutionContext): Result {
    if ("refusal" in transaction) return refused(transaction.refusal);
    if (transaction.kind === "deploy") return this.deploy(transaction);
    return transaction.kind === "init" ? this.init(transaction) : this.run(transaction, context);
  }

  decode(kind: PayloadKind, bytes: Uint8Array): Json | undefined {
    return decodePayload(kind, bytes);
  }

  encode(kind: PayloadKind, value: unknown, { module, entry = "" }: Origin): Uint8Array {
    if (kind !== "parameter") return encodeOutput(kind, value);
    return encodeArguments(value, entry, abiOf(this.world.repository, module), this.world);
  }

  stateHash(address: string): string {
    return this.objectsOf(address).hash;
  }

  stateEntries(address: string, prefix = NO_BYTES): [Uint8Array, Uint8Array][] {
    return listState(this.objectsOf(address), prefix);
  }

  stateValue(address: string, key: Uint8Array): Uint8Array | undefined {
    return readState(this.objectsOf(address), key);
  }

  setStateValue(address: string, key: Uint8Array, value: Uint8Array | undefined): void {
    writeState(this.objectsOf(address), key, value);
  }

  receiptFields(address: string | undefined, listing = wholeListing(this.world)): JsonObject {
    return address === undefined ? {} : { objects: describeObjects(this.objectsOf(address), listing) };
  }

  check({ code }: DeployRequest<object>): { problems: Problem[]; warnings: string[] } {
    return checkCode(code);
  }

  program(module: string): Program {
    return loadDeployed(this.world, RULES, module);
  }

  contracts(module: string): ContractDescription[] {
    return [describeContract(abiOf(this.world.repository, module))];
  }

  private deploy({ code, name, abi: given, source }: Deploy): Result {
    const program = loadNew(RULES, code);
    if (program instanceof ModuleError) return refused(program.message);
    const module = program.hash;
    const earlier = this.world.repository.modules.get(module);
    const abi = carriedAbi(program.module)?.slice() ?? given ?? earlier?.abi;
    name ??= earlier?.name ?? ((abi && readAbi(abi).packageName) || undefined);
    storeModule(this.world, module, { code, name, abi, source });
    return { outcome: "success", module, warnings: warningsOf(program.module) };
  }

  private init({ sender, module, at: address, hasArguments }: Init): Result {
    const { repository, state } = this.world;
    if (!repository.modules.get(module)) return refused(`there is no module ${module}`);
    if (repository.instance(address) || state.table(ACCOUNTS).get(address)) {
      return refused(`the address ${address} is taken. Give the instance an \`address\` of its own`);
    }
    repository.setInstance(address, { module, owner: sender });
    this.objectsOf(address).create(defaultObjectId(address), 0);
    return { outcome: "success", address, gas: 0, warnings: hasArguments ? [UNUSED_ARGUMENTS] : undefined };
  }

  private run(call: Run, { tracer }: ExecutionContext): Result {
    const instance = this.world.repository.instance(call.address);
    if (!instance) return refused(noContract(call.address));
    const execution = new TransactionExecution(this.world, tracer);
    const result = runTask(execution.run(call, instance.module, 1, call.gasLimit));
    if (result.outcome === "success") result.events = execution.events;
    return result;
  }

  private objectsOf(address: string): Objects {
    return new Objects(this.world.state, address);
  }
}

function noContract(address: string): string {
  return `there is no contract at ${address}`;
}
