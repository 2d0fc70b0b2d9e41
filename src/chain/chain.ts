import { NO_BYTES } from "../common/bytes.ts";
import { InputError } from "../common/errors.ts";
import type { Json } from "../common/json.ts";
import { quote } from "../common/text.ts";
import { engineNamed } from "../engines/index.ts";
import { State, type TableDefinition } from "../state/index.ts";
import { Archive, type BlockPage, type StoredBlock } from "./archive.ts";
import { BlockHashes, type BlockOptions, type WithStateHashes } from "./block-hashes.ts";
import { Decoders } from "./decoders.ts";
import { decodePayload, encodePayload, type TypeChoice } from "./encoding.ts";
import { estimate, type Estimate } from "./estimate.ts";
import { Executor } from "./executor.ts";
import type { ChainDefinition, Host } from "./host.ts";
import { claimState } from "./identity.ts";
import { executeItem, itemError, type BlockItem, type Executed, type Item } from "./items.ts";
import type { MockHandlers, MockOptions } from "./mocks.ts";
import { checkBytes, membersOf, wholeNumber, type Whole } from "../common/options.ts";
import type { AccountOptions, CallOptions, ChainOptions, DeployOptions, InitOptions, OwnOptions } from "./options.ts";
import type { AccountSignatures, AddressLike, SignOptions } from "./options.ts";
import { Receipt } from "./receipt.ts";
import type { InstanceVersion, StoredModule } from "./repository.ts";
import { checkOptionNames, Requests } from "./requests.ts";
import { ChainSnapshot } from "./snapshot.ts";
import { installMock } from "./install-mock.ts";
import { TRACING } from "./trace.ts";
import type { Transaction } from "./transaction.ts";
import { World, type Block } from "./world.ts";

const ACCOUNT_NAMES: TableDefinition<string> = { name: "account-names" };
const LATEST_TIME = BigInt(Number.MAX_SAFE_INTEGER);

/**
 * A local chain. Wherever a method takes an account, a module or an instance, it takes its name, or its address or
 * hash. A method throws InputError for a request that it cannot use; a contract's failure is a receipt.
 */
export class Chain<Own extends OwnOptions = OwnOptions> {
  /** @internal */
  readonly world: World;
  /** @internal */
  readonly host: Host;
  /** @internal */
  readonly requests: Requests;
  /** @internal */
  readonly executor: Executor;
  /** @internal */
  readonly definition: ChainDefinition;
  /** @internal The chain's own options, as given or as stored. */
  readonly settings: object;
  /** @internal */
  readonly archive: Archive | undefined;
  /** @internal */
  readonly decoders: Decoders;

  /** @internal */
  constructor(definition: ChainDefinition, options: ChainOptions) {
    checkOptionNames("chain", options, definition.fields);
    this.definition = definition;
    this.world = new World(new State(options.adapter ?? undefined), engineNamed(options.engine));
    const { isNew, settings } = claimState(this.world.state, definition, options);
    this.settings = settings;
    this.archive = options.adapter && new Archive(this.world, (result) => new Receipt(result, this));
    this.decoders = new Decoders(this.world, definition, settings);
    this.host = definition.createHost(this.world, settings);
    this.requests = new Requests(this.world, this.host, definition.fields);
    this.executor = new Executor(
      this.world,
      this.host,
      options.trace ?? TRACING.isDefault,
      this.archive,
      this.decoders,
    );
    this.change(() => {
      if (isNew) this.world.block = { height: 1, time: timeOf(options.time ?? 0) };
      for (const [name, account] of Object.entries(options.accounts ?? {})) {
        if (this.world.names.find("account", name) === undefined) this.addAccount(name, accountOptionsOf(account));
      }
    });
    TRACING.onChain?.(this);
  }

  /** This is the block that the next transaction goes into. */
  get block(): Block {
    return this.world.block;
  }

  /** Makes an account with a name, and returns its address. A number in place of the options is its balance. */
  createAccount(name: string, options?: (AccountOptions & Own["account"]) | Whole): string {
    if (this.world.names.find("account", name)) throw new InputError(`there is an account ${quote(name)} already`);
    return this.change(() => this.addAccount(name, accountOptionsOf(options)));
  }

  /**
   * Validates a module and stores it. The receipt is `refused` if the chain would not take it.
   * @example
   * chain.deploy(readFileSync("token.wasm.v1"), { as: "code" });
   */
  deploy(code: Uint8Array, options?: DeployOptions & Own["deploy"]): Receipt {
    return this.execute(this.requests.deploy(code, options ?? {}));
  }

  /**
   * Makes an instance of a deployed module, and runs its `init`.
   * @example
   * chain.init("code", { as: "token", args: { url: "https://example.com", hash: { None: [] } } });
   */
  init(module: string, options?: InitOptions & Own["init"]): Receipt {
    return this.execute(this.requests.init(module, options ?? {}));
  }

  /**
   * Runs an entrypoint as a transaction.
   * @example
   * const { outcome, events } = chain.call("token", "mint", { sender: "alice", args });
   */
  call(instance: AddressLike, entry: string, options?: CallOptions & Own["call"]): Receipt {
    return this.execute(this.requests.call("call", instance, entry, options ?? {}));
  }

  /**
   * Runs an entrypoint, and keeps nothing.
   * @example
   * const supply = chain.view("token", "totalSupply").return;
   */
  view(instance: AddressLike, entry: string, options?: CallOptions & Own["call"]): Receipt {
    return this.execute(this.requests.call("view", instance, entry, options ?? {}));
  }

  /** Runs a transaction in the chain's own JSON form. `as` names the instance that it makes. */
  submit(transaction: Json, options?: { readonly as?: string }): Receipt {
    return this.execute(this.requests.native(transaction, options?.as));
  }

  /**
   * Runs transactions in order in the present block, and starts the next. If an item cannot be used, or the adapter
   * fails, it throws and none of them has run.
   * @example
   * const receipts = chain.executeBlock([{ call: "token", entry: "mint", args }]);
   */
  executeBlock(items: readonly BlockItem<Own>[], options: { readonly hashOnce: true }): Receipt[] & WithStateHashes;
  executeBlock(items: readonly BlockItem<Own>[], options?: BlockOptions): Receipt[];
  executeBlock(items: readonly BlockItem<Own>[], options: BlockOptions = {}): Receipt[] {
    if (!Array.isArray(items)) throw new InputError("a block must be a list of transactions");
    membersOf(options, "the options of a block", ["hashOnce"]);
    const hashes = BlockHashes.ifWanted(this, options);
    const receipts: Receipt[] = [];
    return this.together(() => {
      const executed = this.executeEach(items);
      try {
        for (const { result } of hashes?.each(executed) ?? executed) receipts.push(new Receipt(result, this));
      } catch (error) {
        throw itemError(receipts.length, error);
      }
      this.nextBlock();
      return Object.assign(receipts, hashes?.read());
    });
  }

  /** Returns a block with its receipts, up to the present one. Only a chain with a store or an adapter keeps them. */
  getBlock(height: Whole, page?: BlockPage): StoredBlock | undefined {
    if (!this.archive) throw new InputError("a chain in memory keeps no blocks. Give it a store or an adapter");
    return this.archive.read(height, page);
  }

  /** Moves block time on. */
  wait(milliseconds: Whole): void {
    const { height, time } = this.block;
    const later = timeOf(BigInt(time) + wholeNumber(milliseconds, "the time to wait"));
    this.change(() => (this.world.block = { height, time: later }));
  }

  /** Starts the next block. */
  nextBlock(): void {
    this.change(() => {
      this.archive?.closeBlock();
      this.world.block = { height: this.block.height + 1, time: this.block.time };
    });
  }

  /** Returns the address of a named account or instance, in the chain's own notation. */
  addressOf(name: AddressLike): string {
    return this.requests.resolveAddress(name);
  }

  /** Returns the coins of an account or an instance, in the chain's smallest unit. */
  balanceOf(name: AddressLike): bigint {
    const address = this.addressOf(name);
    return this.world.ledger.balance(this.host.holderOf?.(address) ?? address);
  }

  /** Returns the value at a key of an instance's state, or undefined if there is none. */
  readState(instance: AddressLike, key: Uint8Array): Uint8Array | undefined {
    return this.host.stateValue(this.existing(instance), key)?.slice();
  }

  /** Returns the entries of an instance's state whose keys start with a prefix, in order. */
  listState(instance: AddressLike, prefix = NO_BYTES): { key: Uint8Array; value: Uint8Array }[] {
    const entries = this.host.stateEntries(this.existing(instance), prefix);
    return Array.from(entries, ([key, value]) => ({ key: key.slice(), value: value.slice() }));
  }

  /** Returns an instance's state in the file format of the chain's own tools. */
  exportState(instance: AddressLike): Uint8Array {
    return this.host.exportState?.(this.existing(instance)) ?? this.lacksStateFiles();
  }

  /** Replaces an instance's state with that of such a file. */
  importState(instance: AddressLike, file: Uint8Array): void {
    if (!this.host.importState) this.lacksStateFiles();
    this.change(() => this.host.importState?.(this.existing(instance), new Uint8Array(file)));
  }

  /** Returns a deployed module, with the name, ABI and source that came with it. */
  getModule(module: string): StoredModule | undefined {
    return structuredClone(this.world.repository.modules.get(this.requests.resolve("module", module)));
  }

  /** Returns the modules that an instance has run, oldest first. */
  versionsOf(instance: AddressLike): InstanceVersion[] {
    return structuredClone(this.world.repository.history(this.requests.resolve("instance", instance)));
  }

  /**
   * Finds the least limit that a transaction needs, and what it is billed for. It keeps nothing, and throws if the
   * transaction would fail.
   */
  estimate(item: BlockItem<Own>): Estimate {
    return estimate(this, item);
  }

  /**
   * Turns JSON into the bytes of a parameter, a return value, an error or an event, by the schema or ABI of an instance
   * or a module. An entrypoint's name alone stands for its parameter.
   * @example
   * const message = chain.encode("token", { entry: "permit", field: "message" }, permit);
   */
  encode(target: AddressLike, type: string | TypeChoice, value: unknown): Uint8Array {
    return encodePayload(this, target, type, value);
  }

  /**
   * Turns bytes, or their hex, into JSON. It is the reverse of `encode`.
   * @example
   * const event = chain.decode("token", { kind: "event" }, hex);
   */
  decode(target: AddressLike, type: string | TypeChoice, bytes: Uint8Array | string): Json {
    return decodePayload(this, target, type, bytes);
  }

  /**
   * Signs a message as an account's wallet would, which is what a permit needs. The account must have been made with
   * keys that follow from its name.
   * @example
   * chain.createAccount("carol", { keys: true });
   * const signature = chain.sign("carol", message);
   */
  sign(account: AddressLike, message: Uint8Array, options: SignOptions = {}): AccountSignatures {
    if (!this.host.sign) throw new InputError(`the accounts of ${this.definition.name} sign no messages`);
    membersOf(options, "the options of sign", ["keys", "raw"]);
    return this.host.sign(this.requests.resolve("account", account), checkBytes(message, "a message"), options);
  }

  /** Marks the chain as it is now, for `restore`. It takes the same time whatever the size of the state. */
  snapshot(): ChainSnapshot {
    this.world.state.requireIdle();
    return new ChainSnapshot(this.world);
  }

  /** Goes to a snapshot, in time that grows with what differs. Snapshots can be restored in any order, and again. */
  restore(snapshot: ChainSnapshot): void {
    this.change(() => ChainSnapshot.restore(this.world, snapshot));
  }

  /** Sets the block time, in milliseconds since 1970. It may go back. */
  setTime(time: Whole): void {
    this.change(() => (this.world.block = { height: this.block.height, time: timeOf(time) }));
  }

  /** Sets the coins of an account, an instance or any address, which can then send. */
  setBalance(name: AddressLike, balance: Whole): void {
    const { ledger } = this.world;
    const address = this.addressOf(name);
    this.change(() => {
      const holder = this.host.holderOf
        ? (this.host.holderOf(address) ?? this.addAccount(address, { address }))
        : address;
      ledger.add(holder, wholeNumber(balance, "the balance") - ledger.balance(holder));
    });
  }

  /** Sets the value at a key of an instance's state. Undefined deletes the key. */
  setState(instance: AddressLike, key: Uint8Array, value: Uint8Array | undefined): void {
    if (!(key instanceof Uint8Array) || !(value === undefined || value instanceof Uint8Array)) {
      throw new InputError("a key and its value must be given as bytes, in a Uint8Array");
    }
    this.change(() => this.host.setStateValue(this.existing(instance), key, value));
  }

  /**
   * Has functions answer the calls of an instance, and returns its address. It makes the instance if there is none of
   * that name.
   * @example
   * chain.mock("oracle", { price: () => ({ return: 100 }) });
   */
  mock(instance: string, handlers: MockHandlers, options?: MockOptions): string {
    return this.change(() => installMock(this, instance, handlers, options ?? {}));
  }

  /** @internal */
  execute(transaction: Transaction): Receipt {
    const result = this.executor.execute(transaction);
    this.flushUnlessHeld();
    return new Receipt(result, this);
  }

  /**
   * @internal Executes and commits each item when it is asked for, and flushes nothing. The caller may change state
   * between items, or stop early. `more` is how many like them are known to follow.
   */
  *executeEach(items: readonly Item[], _more = 0): Generator<Executed, void> {
    for (const item of items) yield executeItem(this, item);
  }

  /** @internal From here to `flush` or `discard`, no method flushes, so all that they do is one write of the store. */
  hold(): void {
    this.world.state.hold();
  }

  /** @internal Stores all that is committed, with its receipts. If that fails, it discards it and throws. */
  flush(): void {
    try {
      this.archive?.write();
      this.world.state.flush();
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  /** @internal Undoes all since `hold`. */
  discard(): void {
    this.archive?.discard();
    this.world.state.discard();
  }

  /** @internal Holds, works and flushes; or discards, if the work throws. Within a hold it only works. */
  together<Value>(work: () => Value): Value {
    this.world.state.requireIdle();
    if (this.world.state.isHeld) return work();
    this.flush();
    this.hold();
    try {
      const value = work();
      this.flush();
      return value;
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  /** @internal Makes a change outside any transaction, whole or not at all. */
  change<Value>(work: () => Value): Value {
    const { state, repository } = this.world;
    const mocks = repository.mocks.byAddress;
    state.requireIdle();
    try {
      const value = work();
      state.commit();
      this.flushUnlessHeld();
      return value;
    } catch (error) {
      state.rollback(0);
      repository.mocks.byAddress = mocks;
      throw error;
    }
  }

  /** @internal */
  existing(instance: AddressLike): string {
    const address = this.requests.resolve("instance", instance);
    if (!this.world.repository.instance(address))
      throw this.world.names.unknown("instance", typeof instance === "string" ? instance : address);
    return address;
  }

  private flushUnlessHeld(): void {
    if (this.archive && !this.world.state.isHeld) this.flush();
  }

  private addAccount(name: string, options: AccountOptions): string {
    const { state, names, ledger } = this.world;
    checkOptionNames("account", options, this.definition.fields);
    const given = options.address;
    const address =
      given === undefined ? this.host.defaultAddress(name, options) : this.host.parseAddress("account", given);
    if (address === undefined) throw new InputError(`account ${quote(name)}: ${quote(String(given))} is no address`);
    const holder = state.table(ACCOUNT_NAMES).get(address);
    if (holder !== undefined) throw new InputError(`accounts ${quote(holder)} and ${quote(name)} have one address`);
    state.table(ACCOUNT_NAMES).set(address, name);
    names.bind("account", name, address);
    ledger.add(address, wholeNumber(options.balance ?? 0, `the balance of ${quote(name)}`));
    this.host.createAccount?.(name, address, options);
    return address;
  }

  private lacksStateFiles(): never {
    throw new InputError(`${this.definition.name} has no file format for state`);
  }
}

function accountOptionsOf(given: AccountOptions | Whole | undefined): AccountOptions {
  return typeof given === "object" || given === undefined ? (given ?? {}) : { balance: given };
}

function timeOf(value: Whole): number {
  return Number(wholeNumber(value, "time", LATEST_TIME));
}
