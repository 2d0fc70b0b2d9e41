import { encodeUtf8 } from "../common/bytes.ts";
import { InputError } from "../common/errors.ts";
import { stringifyJson, type Json } from "../common/json.ts";
import { checkBytes, checkNames, hexOption, limitOf, optionError, wholeNumber } from "../common/options.ts";
import type { DeployRequest, Host, RunRequest } from "./host.ts";
import type { NameKind } from "./names.ts";
import {
  COMMON_OPTIONS,
  type AddressLike,
  type CallOptions,
  type DeployOptions,
  type InitOptions,
  type OptionFields,
  type OwnOptions,
} from "./options.ts";
import type { Transaction } from "./transaction.ts";
import type { World } from "./world.ts";

/** Turns what a caller wrote into transactions: checks the options, and resolves names. */
export class Requests {
  constructor(
    private readonly world: World,
    private readonly host: Host,
    private readonly fields: OptionFields,
  ) {}

  deploy(code: Uint8Array, options: DeployOptions): Transaction {
    const request = this.deployRequest(code, options);
    this.world.symbols.add(code, options.symbols);
    return { ...this.host.prepareDeploy(request), as: options.as };
  }

  init(module: string, options: InitOptions): Transaction {
    checkOptionNames("init", options, this.fields);
    const transaction = this.host.prepareInit(this.resolve("module", module), options.contract, this.run(options));
    return { ...transaction, as: options.as };
  }

  call(kind: "call" | "view", instance: AddressLike, entry: string, options: CallOptions): Transaction {
    checkOptionNames("call", options, this.fields);
    if (typeof entry !== "string") throw new InputError("the entrypoint must be given by its name");
    return this.host.prepareCall(kind, this.resolve("instance", instance), entry, this.run(options, true));
  }

  /** From the chain's own JSON form. */
  native(transaction: Json, as: string | undefined): Transaction {
    if (!this.host.prepareNative) throw new InputError("this chain has no JSON form of a transaction");
    return { ...this.host.prepareNative(transaction), as };
  }

  deployRequest(code: Uint8Array, options: DeployOptions): DeployRequest<object> {
    checkOptionNames("deploy", options, this.fields);
    checkBytes(code, "a module");
    const { as: name, source } = options;
    const abi = typeof options.abi === "string" ? encodeUtf8(options.abi) : options.abi && new Uint8Array(options.abi);
    return { sender: this.sender(options), code: new Uint8Array(code), name, abi, source, options };
  }

  /** Takes a name, or else an address or hash that is well formed. An address may be an object, as the chain has them. */
  find(kind: NameKind, name: unknown): string | undefined {
    if (typeof name === "string") return this.world.names.find(kind, name) ?? this.parse(kind, name);
    const text = typeof name === "object" && name !== null ? this.host.addressIn?.(name) : undefined;
    return text === undefined ? undefined : this.parse(kind, text);
  }

  resolve(kind: NameKind, name: unknown): string {
    const id = this.find(kind, name);
    if (id) return id;
    throw this.world.names.unknown(kind, typeof name === "object" ? stringifyJson(name) : (name as string));
  }

  /** Finds an account or an instance. */
  findAddress(name: unknown): string | undefined {
    const named = typeof name === "string" ? this.world.names.findAddress(name) : undefined;
    return named ?? this.find("instance", name) ?? this.find("account", name);
  }

  resolveAddress(name: unknown): string {
    return this.findAddress(name) ?? this.resolve("account", name);
  }

  private parse(kind: NameKind, text: string): string | undefined {
    if (kind !== "module") return this.host.parseAddress(kind, text);
    return /^[0-9a-f]{64}$/i.test(text) ? text.toLowerCase() : undefined;
  }

  private sender({ sender }: { readonly sender?: unknown }): string {
    const address = sender === undefined ? this.world.names.first("account") : this.resolve("account", sender);
    if (address === undefined) throw new InputError("the chain has no account to send from. Give it one in `accounts`");
    return address;
  }

  /** A test may call as a contract. */
  private caller(options: CallOptions): string {
    const { sender } = options;
    return sender === undefined ? this.sender(options) : this.resolveAddress(sender);
  }

  private run(options: CallOptions, isCall = false): RunRequest<object> {
    const { args, argsHex, argsBytes, amount, gasLimit } = options;
    if (Number(args !== undefined) + Number(argsHex !== undefined) + Number(argsBytes !== undefined) > 1) {
      throw new InputError("the parameter is given twice. Keep one of args, argsHex and argsBytes");
    }
    return {
      sender: isCall ? this.caller(options) : this.sender(options),
      amount: amount === undefined ? 0n : wholeNumber(amount, "amount"),
      args,
      parameter: argsHex === undefined ? argsBytes && new Uint8Array(argsBytes) : hexOption(argsHex, "argsHex"),
      gasLimit: gasLimit === undefined ? undefined : limitOf(gasLimit, "gasLimit"),
      options,
    };
  }
}

export function checkOptionNames(kind: keyof OwnOptions, options: object, fields: OptionFields): void {
  if (typeof options !== "object" || Array.isArray(options) || options instanceof Uint8Array) {
    const example = kind === "init" || kind === "call" ? ", such as { args: 5 }" : "";
    throw optionError(kind, `the options of ${kind} must be an object${example}`);
  }
  const known = [...COMMON_OPTIONS[kind], ...Object.keys(fields[kind])];
  checkNames(options, known, (name) => `${name} is not an option of ${kind}`);
}
