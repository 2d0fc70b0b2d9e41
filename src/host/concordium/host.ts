import type { ContractDescription, DeployRequest, ExecutionContext, Host, Origin } from "../../chain/index.ts";
import type { PayloadKind, Result, RunRequest, MockSupport, Transaction, World } from "../../chain/index.ts";
import type { AccountSignatures, SignOptions } from "../../chain/index.ts";
import { encodeUtf8, fromHex, toHex } from "../../common/bytes.ts";
import { sha256 } from "../../common/hash.ts";
import type { Json, JsonObject } from "../../common/json.ts";
import type { Program } from "../../machine/index.ts";
import { Accounts } from "./accounts.ts";
import {
  formatAccountAddress,
  formatContractAddress,
  tryParseAccountAddress,
  tryParseContractAddress,
} from "./address.ts";
import type { Details } from "./details.ts";
import type { Environment } from "./execution.ts";
import { check, execute } from "./flows/index.ts";
import { loadInstanceFile } from "./instance-file.ts";
import { InstanceStates } from "./instance-states.ts";
import { mockSupportOf } from "./mocks.ts";
import { Modules, type ContractModule } from "./modules.ts";
import type { ConcordiumOptions } from "./options.ts";
import { Payloads } from "./payloads.ts";
import { prepareCall, prepareDeploy, prepareInit, prepareNative } from "./prepare.ts";
import { Reserves } from "./reserves.ts";
import { Settings } from "./settings.ts";
import { signMessage } from "./signing.ts";
import type { ConcordiumTransaction } from "./transactions.ts";

type Options<Kind extends keyof ConcordiumOptions> = ConcordiumOptions[Kind];

export class ConcordiumHost implements Host<ConcordiumOptions> {
  readonly environment: Environment;
  readonly needsSchema = true;
  readonly limitOption = "energyLimit";
  private readonly states: InstanceStates;

  constructor(world: World, options: Options<"chain">) {
    const settings = new Settings(world.state, options);
    const modules = new Modules(world, settings.protocol);
    const accounts = new Accounts(world.state, settings.protocol);
    this.states = new InstanceStates(world.state);
    const { byteStates } = this.states;
    this.environment = {
      world,
      settings,
      accounts,
      reserves: new Reserves(world),
      modules,
      payloads: new Payloads(world, modules),
      byteStates,
    };
  }

  get mockSupport(): MockSupport {
    return mockSupportOf(this.environment);
  }

  defaultAddress(name: string): string {
    return formatAccountAddress(sha256(encodeUtf8(name)));
  }

  /** An account's address may also be given in hex. */
  parseAddress(kind: "account" | "instance", text: string): string | undefined {
    if (kind === "account") {
      if (/^(0x)?[0-9a-f]{64}$/i.test(text)) return formatAccountAddress(fromHex(text));
      return tryParseAccountAddress(text) && text;
    }
    const address = tryParseContractAddress(text);
    return address && formatContractAddress(address);
  }

  createAccount(name: string, address: string, options: Options<"account">): void {
    this.environment.accounts.create(name, address, options);
    this.environment.reserves.create(name, address, options);
  }

  prepareDeploy(request: DeployRequest<Options<"deploy">>): Transaction {
    return prepareDeploy(this.environment, request);
  }

  prepareInit(module: string, contract: string | undefined, request: RunRequest<Options<"init">>): Transaction {
    return prepareInit(this.environment, module, contract, request);
  }

  prepareCall(
    kind: "call" | "view",
    address: string,
    entry: string,
    request: RunRequest<Options<"call">>,
  ): Transaction {
    return prepareCall(this.environment, kind, address, entry, request);
  }

  prepareNative(transaction: Json): Transaction {
    return prepareNative(this.environment, transaction);
  }

  execute(transaction: Transaction, { tracer }: ExecutionContext): Result {
    return execute(this.environment, transaction as ConcordiumTransaction, tracer);
  }

  decode(kind: PayloadKind, bytes: Uint8Array, origin: Origin | undefined): Json | undefined {
    return this.environment.payloads.decode(kind, bytes, origin);
  }

  decodeStrictly(kind: PayloadKind, bytes: Uint8Array, origin: Origin): Json {
    return this.environment.payloads.decodeStrictly(kind, bytes, origin);
  }

  encode(kind: PayloadKind, value: unknown, origin: Origin): Uint8Array {
    return this.environment.payloads.encode(kind, value, origin);
  }

  addressIn({
    address,
    index,
    subindex = 0,
  }: {
    address?: unknown;
    index?: unknown;
    subindex?: unknown;
  }): string | undefined {
    if (index !== undefined) return `<${index},${subindex}>`;
    return typeof address === "string" ? address : undefined;
  }

  sign(address: string, message: Uint8Array, options: SignOptions): AccountSignatures {
    const { accounts, world } = this.environment;
    const account = accounts.find(address);
    const name = world.names.nameOf(account?.address ?? address) ?? address;
    return signMessage({ name, address: accounts.bytesOf(address), keys: account?.keys }, message, options);
  }

  stateHash(address: string): string {
    return this.states.hash(address);
  }

  recomputeStateHash(address: string): string {
    return this.states.recomputeHash(address);
  }

  stateEntries(address: string, prefix: Uint8Array): Iterable<[key: Uint8Array, value: Uint8Array]> {
    return this.states.entries(address, prefix);
  }

  stateValue(address: string, key: Uint8Array): Uint8Array | undefined {
    return this.states.value(address, key);
  }

  setStateValue(address: string, key: Uint8Array, value: Uint8Array | undefined): void {
    this.states.setValue(address, key, value);
  }

  exportState(address: string): Uint8Array {
    return this.states.export(address);
  }

  importState(address: string, file: Uint8Array): void {
    this.states.import(address, file);
  }

  importInstance(file: Uint8Array): string {
    return loadInstanceFile(this.environment, file);
  }

  receiptFields(address: string | undefined): JsonObject {
    const { byteStates, modules, payloads } = this.environment;
    const bytes = address === undefined ? undefined : byteStates.get(address);
    if (address === undefined || !bytes) return {};
    const state = payloads.decode("state", bytes, modules.contractAt(address)?.origin);
    return { stateHex: toHex(bytes), ...(state !== undefined && { state }) };
  }

  holderOf(address: string): string | undefined {
    return tryParseContractAddress(address) ? address : this.environment.accounts.find(address)?.address;
  }

  costParts({ details }: Result): Record<string, number> {
    return { ...(details as Details).energy };
  }

  check(request: DeployRequest<Options<"deploy">>): ReturnType<Host["check"]> {
    return check(this.environment, prepareDeploy(this.environment, request));
  }

  program(module: string): Program {
    return this.deployed(module).program;
  }

  contracts(module: string): ContractDescription[] {
    return [...this.deployed(module).contracts.values()].map((contract) =>
      this.environment.payloads.describe(contract),
    );
  }

  private deployed(hash: string): ContractModule {
    const { modules, world } = this.environment;
    const module = modules.find(hash);
    if (!module) throw world.names.unknown("module", hash);
    return module;
  }
}
