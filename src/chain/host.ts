import type { Json, JsonObject } from "../common/json.ts";
import type { Problem } from "../decode/index.ts";
import type { Program } from "../machine/index.ts";
import type { Listing } from "./listing.ts";
import type { AccountSignatures, OptionFields, OwnOptions, SignOptions } from "./options.ts";
import type { InstanceRecord } from "./repository.ts";
import type { Shape } from "./shape.ts";
import type { Tracer } from "./trace.ts";
import type { Origin, PayloadKind, Result, Transaction } from "./transaction.ts";
import type { World } from "./world.ts";

declare const OWN_OPTIONS: unique symbol;

/** A chain, as `createChain` takes it. Only `defineChain` can make one. */
export interface ChainDefinition<Own extends OwnOptions = OwnOptions> {
  readonly name: string;
  /** No value has this member. It gives `createChain` the types of the chain's own options. */
  readonly [OWN_OPTIONS]?: Own;
  /** @internal */
  readonly fields: OptionFields;
  /** @internal A worker thread finds a chain that comes with Tollway by its name. */
  readonly isBuiltIn?: true;
  /** @internal For any other chain, the module whose default export it is. A worker thread imports that. */
  readonly moduleUrl?: string;
  /** @internal It throws an InputError for a setting that it cannot use. */
  createHost(world: World, settings: Own["chain"]): Host<Own>;
  /** @internal Whether these bytes look like one of its modules, valid or not. */
  recognises(code: Uint8Array): boolean;
}

export interface DeployRequest<Own> {
  readonly sender: string;
  /** The chain's own copy. */
  readonly code: Uint8Array;
  readonly name: string | undefined;
  readonly abi: Uint8Array | undefined;
  readonly source: string | undefined;
  /** As the caller gave them; the host checks its own. */
  readonly options: Own;
}

export interface RunRequest<Own> {
  readonly sender: string;
  readonly amount: bigint;
  /** At most one of `args` and `parameter` is given. */
  readonly args: unknown;
  readonly parameter: Uint8Array | undefined;
  readonly gasLimit: number | undefined;
  readonly options: Own;
}

export interface ExecutionContext {
  /** How many `init` and `call` transactions the chain has executed before this one, failed ones too. */
  readonly sequence: number;
  readonly tracer: Tracer | undefined;
}

export interface EntrypointDescription {
  readonly name: string;
  /** Of `args`, and of `return` in a receipt, where the chain or the module says. */
  readonly parameter?: Shape;
  readonly returns?: Shape;
  readonly error?: Shape;
}

export interface ContractDescription {
  /** Absent where a module is just one contract. */
  readonly name?: string;
  readonly initParameter?: Shape;
  readonly initError?: Shape;
  readonly entrypoints: readonly EntrypointDescription[];
  readonly event?: Shape;
}

/** What it takes to make an instance for a mock. A host asks `repository.mocks` before it runs any entrypoint. */
export interface MockSupport {
  /** A module that loads on this chain, and is never run. */
  code(contract: string | undefined): Uint8Array;
  /** The default is the address of an account named `mock <name>`. */
  freeAddress?(name: string): string;
  /** Gives a new instance the empty state, where that takes any rows. */
  createState?(address: string, record: InstanceRecord): void;
}

/**
 * A chain's own rules. The `prepare` methods turn a request into a transaction and change nothing. They throw
 * InputError for what could not be sent to the chain at all, such as `args` that do not fit the schema. What the chain
 * itself would turn down, such as a missing instance or entrypoint, is for `execute` to refuse.
 */
export interface Host<Own extends OwnOptions = OwnOptions> {
  /** The address, as the chain writes it, of an account of this name that is given none. */
  defaultAddress(name: string, options?: Own["account"]): string;
  /** The address as the chain writes it, or undefined if the text is no address of that kind. It need not be in use. */
  parseAddress(kind: "account" | "instance", text: string): string | undefined;
  /** Records what the chain keeps for a new account besides its name and balance. */
  createAccount?(name: string, address: string, options: Own["account"]): void;

  prepareDeploy(request: DeployRequest<Own["deploy"]>): Transaction;
  prepareInit(module: string, contract: string | undefined, request: RunRequest<Own["init"]>): Transaction;
  prepareCall(kind: "call" | "view", address: string, entry: string, request: RunRequest<Own["call"]>): Transaction;
  /** For a chain whose users have transactions in a JSON form of its own. */
  prepareNative?(transaction: Json): Transaction;

  /** The chain undoes every change unless this succeeds, so a host rolls back only what nested calls did. */
  execute(transaction: Transaction, context: ExecutionContext): Result;

  /** It may read the module that `origin` names, and nothing else of the state. */
  decode(kind: PayloadKind, bytes: Uint8Array, origin: Origin | undefined): Json | undefined;
  /** Like `decode`, but it throws an InputError that says why, in place of giving undefined. */
  decodeStrictly?(kind: PayloadKind, bytes: Uint8Array, origin: Origin): Json;
  /** Gives undefined where nothing describes the bytes, and throws an InputError for a value that does not fit. */
  encode?(kind: PayloadKind, value: unknown, origin: Origin): Uint8Array | undefined;
  /** True where bytes have a JSON form only by a schema, so that what has no shape never has one. */
  readonly needsSchema?: boolean;
  /** The text of an address that is given as an object, as decoded values and the chain's SDK have it. */
  addressIn?(value: object): string | undefined;
  /** Other ways in which `args` can refer to the account or instance of this name, for the fuzzer to try. */
  spellingsOf?(name: string): string[];
  /** Signs a message as the account's wallet would, with keys that follow from the account's name. */
  sign?(address: string, message: Uint8Array, options: SignOptions): AccountSignatures;
  /** In hex, of an instance that exists. It is asked after each commit, so it must be cheap. */
  stateHash(address: string): string;
  /**
   * `stateHash` worked out afresh from keys and values, trusting no stored hash, for a chain that keeps hashes of its
   * own. Hashed tables need none. It may throw where it finds damage.
   */
  recomputeStateHash?(address: string): string;
  /** The hash of a stored module's code, for a chain on which that is not its SHA-256. */
  moduleHash?(code: Uint8Array): string;
  /** The state of an instance that exists, in the order of its keys. */
  stateEntries(address: string, prefix: Uint8Array): Iterable<[key: Uint8Array, value: Uint8Array]>;
  stateValue(address: string, key: Uint8Array): Uint8Array | undefined;
  /** For tests; undefined deletes the key. */
  setStateValue(address: string, key: Uint8Array, value: Uint8Array | undefined): void;
  /** For a chain that has a file format for an instance's state. */
  exportState?(address: string): Uint8Array;
  importState?(address: string, file: Uint8Array): void;
  /** Makes the instance of a file that `tollway import` wrote, and gives its address. */
  importInstance?(file: Uint8Array): string;
  /** What a scenario's receipt shows of the chain after a step aimed at `address`, beyond the common fields. */
  receiptFields?(address: string | undefined, listing?: Listing): JsonObject;

  readonly mockSupport?: MockSupport;
  /** Where an address holds coins only once it is an account: the address that holds them, or undefined if it is none yet. */
  holderOf?(address: string): string | undefined;
  /** The option that limits a transaction on the chain itself. The default is `gasLimit`. */
  readonly limitOption?: string;
  /** What a successful transaction was billed for, by kind of charge. */
  costParts?(result: Result): Record<string, number>;

  /** Every reason that the chain has to refuse a module or a run of it, and what it would warn of. Changes nothing. */
  check(request: DeployRequest<Own["deploy"]>): { problems: readonly Problem[]; warnings: readonly string[] };
  /** Of a module that is in the repository. */
  program(module: string): Program;
  contracts(module: string): readonly ContractDescription[];
}
