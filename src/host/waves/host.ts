import { limitOf, wholeListing, wholeNumber, type Listing } from "../../chain/index.ts";
import type { ContractDescription, DeployRequest, ExecutionContext, Host, Origin } from "../../chain/index.ts";
import type { PayloadKind, Result, RunRequest, Transaction, World } from "../../chain/index.ts";
import { KeyValueHost, loadDeployed } from "../../chain/kit/index.ts";
import { decodeUtf8Leniently, encodeUtf8, fromByteString, toByteString } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { sha256Hex } from "../../common/hash.ts";
import { setMember, type Json, type JsonObject } from "../../common/json.ts";
import { examineModule, invalidIf, type Problem } from "../../decode/index.ts";
import type { Program } from "../../machine/index.ts";
import { programs } from "../../engines/index.ts";
import type { Table } from "../../state/index.ts";
import { describeContract, readAbi, type Abi } from "./abi.ts";
import { openAccount, publicKeyOf } from "./accounts.ts";
import { keyProblem, moduleSizeProblem, parametersProblem } from "./admission.ts";
import { decodeArguments, encodeArguments, readPayments } from "./arguments.ts";
import { Books } from "./books.ts";
import { CONSTRUCTOR, constructorProblem, obstaclesOf } from "./contract.ts";
import { execute, warningsOf } from "./execute.ts";
import { addressOf, isAddress, isId, SYSTEM_TOKEN } from "./ids.ts";
import { MOCK_SUPPORT } from "./mocks.ts";
import { readTransaction } from "./native.ts";
import { DEFAULT_FUEL_LIMIT, type WavesOptions, type WavesRunOptions } from "./options.ts";
import { RULES } from "./rules.ts";
import { type Invocation, type Payment, type WavesTransaction } from "./transaction.ts";
import { LARGEST_I64, valueEnd, valueToJson } from "./values.ts";

type Request = RunRequest<WavesRunOptions>;

export class WavesHost extends KeyValueHost implements Host<WavesOptions> {
  readonly mockSupport = MOCK_SUPPORT;
  readonly limitOption = "fuelLimit";
  private readonly books: Books;
  private readonly fuelLimit: number;

  constructor(world: World, settings: WavesOptions["chain"]) {
    super(world);
    this.books = new Books(world);
    this.fuelLimit = limitOf(settings.fuelLimit ?? DEFAULT_FUEL_LIMIT, "fuelLimit");
  }

  defaultAddress(name: string, options: WavesOptions["account"] = {}): string {
    return addressOf(publicKeyOf(name, options));
  }

  parseAddress(kind: "account" | "instance", text: string): string | undefined {
    return typeof text === "string" && (kind === "account" ? isAddress(text) : isId(text)) ? text : undefined;
  }

  createAccount(name: string, address: string, options: WavesOptions["account"]): void {
    openAccount(this.books, name, address, options);
  }

  prepareDeploy({ sender, code, name, abi, source }: DeployRequest<object>): WavesTransaction {
    if (abi) readAbi(abi);
    return { kind: "deploy", sender, upload: { code, name, abi, source } };
  }

  /** A module is one contract, whatever it is called. */
  prepareInit(module: string, _contract: string | undefined, request: Request): WavesTransaction {
    return { kind: "init", sender: request.sender, module, invocation: this.invocation(module, CONSTRUCTOR, request) };
  }

  prepareCall(kind: "call" | "view", address: string, entry: string, request: Request): WavesTransaction {
    if (this.world.repository.instance(request.sender))
      throw new InputError("on Waves the sender is an account, and cannot be a contract");
    const invocation = this.invocation(this.world.repository.instance(address)?.module, entry, request);
    return { kind, sender: request.sender, address, entry, version: undefined, invocation };
  }

  prepareNative(transaction: Json): WavesTransaction {
    return readTransaction(transaction, this.world, this.fuelLimit);
  }

  execute(transaction: Transaction, context: ExecutionContext): Result {
    return execute(this.books, transaction as WavesTransaction, context);
  }

  decode(kind: PayloadKind, bytes: Uint8Array, origin: Origin | undefined): Json | undefined {
    if (kind !== "parameter") return undefined;
    return decodeArguments(bytes, this.abi(origin?.module)?.get(origin?.entry ?? CONSTRUCTOR));
  }

  encode(kind: PayloadKind, value: unknown, { module, entry = CONSTRUCTOR }: Origin): Uint8Array | undefined {
    if (kind !== "parameter") return undefined;
    return encodeArguments(value, "value", this.world.names, this.abi(module)?.get(entry));
  }

  spellingsOf(name: string): string[] {
    return [`ref:${name}`];
  }

  storageOf(address: string): Table<Uint8Array> {
    return this.books.storage(address);
  }

  override setStateValue(address: string, key: Uint8Array, value: Uint8Array | undefined): void {
    if (value && valueEnd(value, 0) !== value.length) {
      throw new InputError("a stored value is a tag from 0 to 3 and then its bytes, as in a parameter list");
    }
    super.setStateValue(address, key, value);
  }

  receiptFields(address: string | undefined, listing = wholeListing(this.world)): JsonObject {
    const assets = this.assetsByName(listing);
    if (address === undefined) return { assets };
    const storage: JsonObject = {};
    const keysOf = (expected: JsonObject): string[] =>
      Object.keys(expected).map((key) => toByteString(encodeUtf8(key)));
    for (const [rowKey, value] of listing.rows("storage", this.books.storage(address), keysOf)) {
      const key = decodeUtf8Leniently(fromByteString(rowKey));
      setMember<Json>(storage, key, value ? valueToJson(value) : null);
    }
    return { storage, assets };
  }

  check({ code, abi }: DeployRequest<object>): { problems: Problem[]; warnings: string[] } {
    if (abi) readAbi(abi);
    const { module, problems } = examineModule(code, RULES);
    if (problems.some(({ kind }) => kind === "malformed" || kind === "limit")) return { problems, warnings: [] };
    const program = problems.length === 0 ? programs.load(RULES, sha256Hex(code), () => code) : undefined;
    for (const failure of [constructorProblem(module), ...obstaclesOf(module, program)]) {
      if (failure) problems.push(...invalidIf(`${failure.message} (code ${failure.code})`, failure.about));
    }
    problems.push(...invalidIf(moduleSizeProblem(code)));
    return { problems, warnings: program && problems.length === 0 ? warningsOf(program) : [] };
  }

  program(module: string): Program {
    return loadDeployed(this.world, RULES, module);
  }

  contracts(module: string): ContractDescription[] {
    return [describeContract(this.program(module).module, this.abi(module))];
  }

  private abi(module: string | undefined): Abi | undefined {
    const file = module === undefined ? undefined : this.world.repository.modules.get(module)?.abi;
    return file && readAbi(file);
  }

  private invocation(module: string | undefined, entry: string, request: Request): Invocation {
    const { args, parameter, gasLimit, options } = request;
    const list = parameter ?? encodeArguments(args, "args", this.world.names, this.abi(module)?.get(entry));
    // The bytes cannot tell a key that was left out from one that was given as empty.
    const hasEmptyKey = Array.isArray(args) && args.some((item) => item?.key === "");
    return {
      parameter: list,
      problem: hasEmptyKey ? keyProblem("parameter", "") : parametersProblem(list, false),
      payments: paymentsOf(request),
      fuelLimit:
        options.fuelLimit === undefined ? (gasLimit ?? this.fuelLimit) : limitOf(options.fuelLimit, "fuelLimit"),
      gasLimit,
    };
  }

  private assetsByName(listing: Listing): JsonObject {
    const { books } = this;
    const assets: JsonObject = {};
    for (const { name, address: holder } of listing.holders("assets")) {
      const held = books.assetsOf(holder).map((asset) => [asset, books.balance(asset, holder).toString()]);
      setMember<Json>(assets, name, Object.fromEntries(held));
    }
    return assets;
  }
}

function paymentsOf({ amount, options }: Request): Payment[] {
  const payments = readPayments(options.payments);
  if (amount === 0n) return payments;
  if (payments.length > 0) throw new InputError("amount is short for one payment. Put it among payments instead");
  return [{ asset: SYSTEM_TOKEN, amount: wholeNumber(amount, "amount", LARGEST_I64) }];
}
