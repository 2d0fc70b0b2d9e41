import { mockModule, type ContractDescription, type DeployRequest, type ExecutionContext } from "../../chain/index.ts";
import type { Host, Origin, PayloadKind, Result, RunRequest, Transaction, World } from "../../chain/index.ts";
import { wholeListing, type Listing } from "../../chain/index.ts";
import { KeyValueHost, storedModule } from "../../chain/kit/index.ts";
import { fromByteString, fromHex, toByteString, toHex } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import type { Json, JsonObject } from "../../common/json.ts";
import { wholeNumber } from "../../common/options.ts";
import { quote } from "../../common/text.ts";
import type { Problem } from "../../decode/index.ts";
import type { HostFunction, Program } from "../../machine/index.ts";
import { DEFAULT_GAS_LIMIT } from "../../meter/index.ts";
import type { Table } from "../../state/index.ts";
import { abiOf } from "./abi/abi-file.ts";
import {
  decodeDirectResult,
  decodeEvent,
  decodeJsonArguments,
  decodeJsonResult,
  decodeSinkArguments,
  decodeSinkResult,
} from "./abi/decode.ts";
import { describeEntrypoints } from "./abi/describe.ts";
import { accountAddress, parseAddress } from "./address.ts";
import { checkModule } from "./check.ts";
import { conventionOf, programOf } from "./contract.ts";
import { createCurrentLinker } from "./current/imports.ts";
import { embeddedImports } from "./embedded.ts";
import { call, deploy, init } from "./execute.ts";
import { createLegacyLinker } from "./legacy/link.ts";
import { decodeNative } from "./native/contracts.ts";
import { NATIVE_MODULE } from "./native/methods.ts";
import { ONG, ONT, Token } from "./native/token.ts";
import { readPrices, type OntologyOptions } from "./options.ts";
import { encodePayload, prepareInput, prepareSigners } from "./prepare.ts";
import { ENTRY_EXPORT, exportedType } from "./rules.ts";
import type { OntologyFrame, OntologyEnvironment } from "./run.ts";
import { Storages } from "./storage.ts";
import type { CallTransaction, DeployTransaction, InitTransaction, OntologyTransaction } from "./transactions.ts";

/** Chains without imports of their own share these, and with them their pooled instances. */
const COMMON_LINKERS = createLinkers(embeddedImports());

export class OntologyHost extends KeyValueHost implements Host<OntologyOptions> {
  readonly mockSupport = { code: () => mockModule({ [ENTRY_EXPORT]: "->" }) };
  private readonly storages: Storages;
  private readonly ont: Token;
  private readonly environment: OntologyEnvironment;

  constructor(world: World, settings: OntologyOptions["chain"]) {
    super(world);
    const linkers = settings.imports === undefined ? COMMON_LINKERS : createLinkers(embeddedImports(settings.imports));
    this.storages = new Storages(world.state);
    this.ont = new Token(world, ONT);
    const tokens = new Map([this.ont, new Token(world, ONG)].map((token) => [token.facts.address, token]));
    this.environment = { world, storages: this.storages, prices: readPrices(settings), tokens, ...linkers };
  }

  createAccount(name: string, address: string, { ont = 0 }: OntologyOptions["account"]): void {
    this.ont.ledger.add(address, wholeNumber(ont, `the ont of ${quote(name)}`, ONT.supply));
  }

  defaultAddress(name: string): string {
    return accountAddress(name);
  }

  parseAddress(_kind: "account" | "instance", text: string): string | undefined {
    return parseAddress(String(text));
  }

  prepareDeploy({ sender, code, name, abi, source }: DeployRequest<object>): DeployTransaction {
    const module = { code, name, abi, source };
    abiOf(module);
    return { kind: "deploy", sender, module };
  }

  prepareInit(
    module: string,
    _contract: string | undefined,
    request: RunRequest<OntologyOptions["init"]>,
  ): InitTransaction {
    const { sender, amount, options } = request;
    const chosenAddress = options.address === undefined ? undefined : this.parseAddress("instance", options.address);
    if (options.address !== undefined && chosenAddress === undefined) {
      throw new InputError(`address: ${quote(String(options.address))} is neither 40 hex digits nor a Base58 address`);
    }
    return { kind: "init", sender, module, amount, chosenAddress };
  }

  prepareCall(
    kind: "call" | "view",
    address: string,
    entry: string,
    request: RunRequest<OntologyOptions["call"]>,
  ): CallTransaction {
    const { sender, amount, gasLimit = DEFAULT_GAS_LIMIT } = request;
    const { parameter, arguments: given, message } = prepareInput(this.world, address, entry, request);
    const signers = prepareSigners(this.world, sender, request.options.signers);
    return { kind, sender, address, amount, gasLimit, entry, parameter, arguments: given, message, signers };
  }

  execute(given: Transaction, context: ExecutionContext): Result {
    const transaction = given as OntologyTransaction;
    if (transaction.kind === "deploy") return deploy(this.environment, transaction);
    if (transaction.kind === "init") return init(this.environment, transaction);
    return call(this.environment, transaction, context);
  }

  decode(kind: PayloadKind, bytes: Uint8Array, origin: Origin | undefined): Json | undefined {
    if (origin?.module === NATIVE_MODULE) return decodeNative(bytes, origin.entry);
    const stored = origin && this.world.repository.modules.get(origin.module);
    if (!stored || kind === "error") return undefined;
    const program = programOf(origin.module, stored);
    const entry = origin.entry ?? "";
    switch (conventionOf(program)) {
      case "legacy":
        return kind === "parameter" ? decodeJsonArguments(bytes) : decodeJsonResult(bytes);
      case "direct":
        return kind === "return"
          ? decodeDirectResult(bytes, exportedType(program.module, entry)?.results[0])
          : undefined;
      case "current":
        if (kind === "event") return decodeEvent(bytes);
        if (kind === "parameter") return decodeSinkArguments(bytes, abiOf(stored));
        return decodeSinkResult(bytes, abiOf(stored)?.get(entry)?.returns);
    }
  }

  encode(kind: PayloadKind, value: unknown, origin: Origin): Uint8Array | undefined {
    return encodePayload(this.world, kind, value, origin);
  }

  storageOf(address: string): Table<Uint8Array> {
    return this.storages.of(address);
  }

  receiptFields(address: string | undefined, listing = wholeListing(this.world)): JsonObject {
    const ont = this.ontBalances(listing);
    if (address === undefined) return { ...ont };
    const entries = listing.rows("storage", this.storages.of(address), keysInHex);
    return {
      storage: Object.fromEntries(
        entries.map(([key, value]) => [toHex(fromByteString(key)), value ? toHex(value) : null]),
      ),
      ...ont,
    };
  }

  check({ code }: DeployRequest<object>): { problems: readonly Problem[]; warnings: readonly string[] } {
    return checkModule(this.environment, code);
  }

  program(module: string): Program {
    return programOf(module, storedModule(this.world, module));
  }

  contracts(module: string): ContractDescription[] {
    return [{ entrypoints: describeEntrypoints(this.program(module), abiOf(storedModule(this.world, module))) }];
  }

  /** The whole ONT of each account and instance, if any of them has some. */
  private ontBalances(listing: Listing): JsonObject | undefined {
    const holders = listing.holders("ont");
    const balances = holders.map(({ name, address }) => [name, `${this.ont.ledger.balance(address)}`]);
    const isShown = holders.some(({ hasPaidOrReceived }, index) => hasPaidOrReceived || balances[index][1] !== "0");
    return isShown ? { ont: Object.fromEntries(balances) } : undefined;
  }
}

function keysInHex(expected: JsonObject): string[] {
  const digits = Object.keys(expected).map((key) => key.replace(/^0x/i, ""));
  return digits
    .filter((key) => key.length % 2 === 0 && /^[\da-f]*$/i.test(key))
    .map((key) => toByteString(fromHex(key)));
}

function createLinkers(
  embedded: ReadonlyMap<string, HostFunction<OntologyFrame>>,
): Pick<OntologyEnvironment, "embedded" | "legacyLinker" | "currentLinker"> {
  return { embedded, legacyLinker: createLegacyLinker(embedded), currentLinker: createCurrentLinker(embedded) };
}
