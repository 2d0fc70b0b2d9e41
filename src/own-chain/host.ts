import { mockModule, refused, type DeployRequest, type ExecutionContext } from "../chain/index.ts";
import type { Host, MockSupport, Origin, PayloadKind, Result, RunRequest, StoredModule } from "../chain/index.ts";
import type { Transaction, World } from "../chain/index.ts";
import { KeyValueHost, linkProblems, loadDeployed, loadNew, storedModule, storeModule } from "../chain/kit/index.ts";
import { NO_BYTES } from "../common/bytes.ts";
import { InputError } from "../common/errors.ts";
import { sha256Hex, sha256HexOfText } from "../common/hash.ts";
import type { Json } from "../common/json.ts";
import { checkBytes, wholeNumber } from "../common/options.ts";
import { quote } from "../common/text.ts";
import { examineModule, ModuleError, type Problem } from "../decode/index.ts";
import { Instance, link, type Linker, type Program, type Rules } from "../machine/index.ts";
import { DEFAULT_GAS_LIMIT } from "../meter/index.ts";
import { BYTES_CODEC, type Table, type TableDefinition } from "../state/index.ts";
import { entrypointsOf, INIT, Run, type Environment } from "./run.ts";
import type { ChainSpec, ModuleInfo, ModuleShapes, OptionSpecs, OptionValues, Payload } from "./spec.ts";

type Deploy = Transaction & { kind: "deploy"; upload: StoredModule };
type Inputs = { amount: bigint; parameter: Uint8Array; gasLimit: number; options: OptionValues };
type Init = Transaction & Inputs & { kind: "init"; module: string };
type Call = Transaction & Inputs & { kind: "call" | "view"; address: string; entry: string };

/** Each instance has one of the first, and each name that imports ask for has one of the second. */
const STATE: TableDefinition<Uint8Array> = { name: "own-chain-state", codec: BYTES_CODEC, hashed: true };
const SHARED: TableDefinition<Uint8Array> = { name: "own-chain-storage", codec: BYTES_CODEC };
/** Mocks take their addresses from here down, where no chain gets to. */
const LAST_SEQUENCE = 2 ** 31 - 1;

/** The host of every chain that `defineChain` makes. */
export class OwnHost extends KeyValueHost implements Host, Environment {
  readonly linker: Linker;
  readonly mockSupport: MockSupport = { code: () => mockModule({}), freeAddress: (name) => this.mockAddress(name) };
  private readonly spec: ChainSpec;
  private readonly rules: Rules;
  private readonly settings: OptionValues;

  constructor(world: World, setup: { spec: ChainSpec; rules: Rules; linker: Linker }, settings: object) {
    super(world);
    ({ spec: this.spec, rules: this.rules, linker: this.linker } = setup);
    this.settings = readOptions(this.spec.options?.chain, settings);
  }

  storageOf(address: string): Table<Uint8Array> {
    return this.world.state.table(STATE, address);
  }

  sharedStorage(name: string): Table<Uint8Array> {
    return this.world.state.table(SHARED, name);
  }

  defaultAddress(name: string): string {
    return this.checkedAddress("account", this.spec.addresses.ofAccount(name), "ofAccount");
  }

  parseAddress(kind: "account" | "instance", text: string): string | undefined {
    const address = typeof text === "string" ? this.spec.addresses.parse(text, kind) : undefined;
    if (address === undefined || (typeof address === "string" && address !== "")) return address;
    throw new InputError("addresses.parse must return the address as text, or undefined");
  }

  prepareDeploy({ sender, code, name, abi, source }: DeployRequest<object>): Deploy {
    return { kind: "deploy", sender, upload: { code, name, abi, source } };
  }

  prepareInit(module: string, _contract: string | undefined, request: RunRequest<object>): Init {
    return { kind: "init", sender: request.sender, module, ...this.inputs(request, module, undefined) };
  }

  prepareCall(kind: Call["kind"], address: string, entry: string, request: RunRequest<object>): Call {
    const module = this.world.repository.instance(address)?.module;
    return { kind, sender: request.sender, address, entry, ...this.inputs(request, module, entry) };
  }

  /** The highest fee is held back meanwhile, since a contract that sends the transaction could spend it. */
  execute(transaction: Deploy | Init | Call, context: ExecutionContext): Result {
    const { ledger } = this.world;
    const { sender } = transaction;
    const deposit = this.feeOf(transaction, transaction.kind === "deploy" ? 0 : transaction.gasLimit);
    if (!ledger.covers(sender, deposit)) return refused(`the sender cannot pay the fee, which may be ${deposit}`);
    ledger.add(sender, -deposit);
    const result = transaction.kind === "deploy" ? this.deploy(transaction.upload) : this.run(transaction, context);
    ledger.add(sender, deposit);
    const fee = result.outcome === "refused" ? 0n : this.feeOf(transaction, result.gas ?? 0);
    return { ...result, fee: fee < deposit ? fee : deposit };
  }

  encode(kind: PayloadKind, value: unknown, origin: Origin): Uint8Array {
    const { abi, name } = this.spec;
    if (!abi) throw new InputError(`${name} has no ABI, so it takes no JSON. Give the bytes, or their hex`);
    return new Uint8Array(checkBytes(abi.encode(value, this.payload(kind, origin)), "what abi.encode returns"));
  }

  decode(kind: PayloadKind, bytes: Uint8Array, origin: Origin | undefined): Json | undefined {
    if (!origin || !this.world.repository.modules.get(origin.module)) return undefined;
    return this.spec.abi?.decode(bytes.slice(), this.payload(kind, origin));
  }

  check({ code }: Pick<StoredModule, "code">): { problems: Problem[]; warnings: string[] } {
    const program = loadNew(this.rules, code);
    if (program instanceof ModuleError) return { problems: examineModule(code, this.rules).problems, warnings: [] };
    const { imports, exports } = program.module;
    const messages = imports.flatMap((wanted) => linkProblems(() => link(wanted, program, this.linker)));
    if (messages.length === 0) messages.push(...linkProblems(() => new Instance(program, this.linker)));
    if (exports.has(INIT) && !entrypointsOf(program).has(INIT)) {
      messages.push("init must be a function that takes nothing, and returns nothing or an i32");
    }
    return { problems: messages.map((message) => ({ kind: "invalid", message })), warnings: [] };
  }

  program(module: string): Program {
    return loadDeployed(this.world, this.rules, module);
  }

  contracts(module: string): ModuleShapes[] {
    const info = this.infoOf(module);
    const shapes = this.spec.abi?.describe?.(info) ?? { entrypoints: info.entrypoints.map((name) => ({ name })) };
    if (Array.isArray(shapes.entrypoints)) return [shapes];
    throw new InputError("abi.describe must return an object with a list of entrypoints");
  }

  private deploy(upload: StoredModule): Result {
    const { problems } = this.check(upload);
    if (problems.length > 0) return refused(new ModuleError(problems).message);
    const module = sha256Hex(upload.code);
    storeModule(this.world, module, upload);
    return { outcome: "success", module };
  }

  private run(transaction: Init | Call, { sequence, tracer }: ExecutionContext): Result {
    const { sender, amount, parameter, gasLimit, options } = transaction;
    const run = new Run(this, options, tracer);
    if (transaction.kind !== "init") return run.outermost(transaction, gasLimit);
    const { repository } = this.world;
    const { module } = transaction;
    if (!repository.modules.get(module)) return refused(`there is no module ${module}`);
    const address = this.instanceAddress(module, sender, sequence);
    if (repository.instance(address)) return refused(`the address ${address} is taken`);
    repository.setInstance(address, { module, owner: sender });
    const result = run.outermost({ address, sender, entry: undefined, amount, parameter }, gasLimit);
    return result.outcome === "success" ? { ...result, address } : result;
  }

  private feeOf(transaction: Deploy | Init | Call, gas: number): bigint {
    const { kind } = transaction;
    if (!this.spec.fee || kind === "view") return 0n;
    const [bytes, options] =
      kind === "deploy" ? [transaction.upload.code, this.settings] : [transaction.parameter, transaction.options];
    return wholeNumber(this.spec.fee({ kind, gas, bytes: bytes.length, options }), "the fee", 2n ** 256n);
  }

  /** Without a module there is nothing to encode `args` for, and the transaction will be refused. */
  private inputs(request: RunRequest<object>, module: string | undefined, entry: string | undefined): Inputs {
    const { amount, args, gasLimit = this.spec.gasLimit ?? DEFAULT_GAS_LIMIT } = request;
    const options = { ...this.settings, ...readOptions(this.spec.options?.call, request.options) };
    const encodes = args !== undefined && module !== undefined && this.world.repository.modules.get(module);
    const parameter = encodes ? this.encode("parameter", args, { module, entry }) : (request.parameter ?? NO_BYTES);
    return { amount, parameter, gasLimit, options };
  }

  private payload(kind: PayloadKind, { module, entry }: Origin): Payload {
    return { kind, entry, module: this.infoOf(module), addressOf: (name) => this.world.names.findAddress(name) };
  }

  private infoOf(hash: string): ModuleInfo {
    const program = this.program(hash);
    return {
      entrypoints: [...entrypointsOf(program).keys()].filter((name) => name !== INIT),
      abi: storedModule(this.world, hash).abi?.slice(),
      customSection: (wanted) => program.module.customSections.find(({ name }) => name === wanted)?.bytes.slice(),
    };
  }

  private instanceAddress(module: string, sender: string, sequence: number): string {
    return this.checkedAddress("instance", this.spec.addresses.ofInstance({ module, sender, sequence }), "ofInstance");
  }

  private mockAddress(name: string): string {
    const { names, repository } = this.world;
    const sequence = LAST_SEQUENCE - repository.allInstances().length;
    return this.instanceAddress(sha256HexOfText(`mock ${name}`), names.first("account") as string, sequence);
  }

  private checkedAddress(kind: "account" | "instance", address: string, maker: string): string {
    if (address !== undefined && this.parseAddress(kind, address) === address) return address;
    throw new InputError(`addresses.${maker} gave ${quote(String(address))}, which addresses.parse does not give back`);
  }
}

function readOptions(specs: OptionSpecs = {}, given: object): OptionValues {
  const values: Record<string, Json> = {};
  for (const [name, { type }] of Object.entries(specs)) {
    const value = (given as OptionValues)[name];
    if (value === undefined) continue;
    if (type === "text" && typeof value !== "string") throw new InputError(`${name} must be text`);
    if (type === "boolean" && typeof value !== "boolean") throw new InputError(`${name} must be true or false`);
    values[name] = type === "whole" ? wholeNumber(value, name) : value;
  }
  return values;
}
