import { fromHex } from "../common/bytes.ts";
import { InputError, within } from "../common/errors.ts";
import type { Json } from "../common/json.ts";
import { checkNames } from "../common/options.ts";
import { printable, quote, suggest } from "../common/text.ts";

/** Describes the call that a mock is to answer. */
export interface MockCall {
  readonly entry: string;
  /** This is the address of the calling account or contract. */
  readonly sender: string;
  readonly amount: bigint;
  /** This is the parameter as JSON, where the chain or the module describes it. */
  readonly args: Json | undefined;
  readonly argsBytes: Uint8Array;
}

/** Says how a mock answers a call. With no field, it is a success that returns nothing. */
export interface MockReply {
  /** The contract's schema or the chain's ABI encodes this JSON. With `reject` it is the contract's error. */
  readonly return?: unknown;
  readonly returnHex?: string;
  readonly returnBytes?: Uint8Array;
  /** The call is rejected with this code, or with this message and the chain's usual code. */
  readonly reject?: number | string;
}

/** Answers a call in place of a contract. It must not be async, and returning nothing is a success. */
export type MockHandler = (call: MockCall) => MockReply | void;

/** A mock is one function for all entrypoints, or an object with a function for each that it answers. */
export type MockHandlers = MockHandler | Readonly<Record<string, MockHandler>>;

/** Describes the instance that `chain.mock` makes, where there is none of that name. */
export interface MockOptions {
  /** This deployed module gives the schema or ABI, and runs the entrypoints that have no function. No `init` is run. */
  readonly module?: string;
  /** This is the name of its contract, on a chain where contracts have names. */
  readonly contract?: string;
  /** The instance gets this address. The default is a free one. */
  readonly address?: string;
}

/** A reply as a host takes it. A rejection has a message, and a code only if the function gave one. */
export interface MockAnswer {
  readonly outcome: "success" | "rejected";
  readonly code?: number;
  readonly message?: string;
  readonly returnBytes?: Uint8Array;
}

/** Turns the JSON of a reply into bytes. */
export type ReplyEncoder = (value: unknown, isError: boolean) => Uint8Array;

const REPLY_FIELDS = ["return", "returnHex", "returnBytes", "reject"];

/** The functions that stand in for one instance. */
export class Mock {
  constructor(
    private readonly name: string,
    private readonly handlers: MockHandlers,
    /** Whether there is code to run for an entrypoint that has no function. */
    readonly hasCode: boolean,
  ) {}

  covers(entry: string): boolean {
    return !this.hasCode || this.handlerOf(entry) !== undefined;
  }

  /** Whatever the function throws comes out as it is. */
  answer(call: MockCall, encode: ReplyEncoder): MockAnswer {
    const subject = `the mock of ${quote(this.name)}`;
    const handler = this.handlerOf(call.entry);
    if (!handler) {
      const help = suggest(call.entry, Object.keys(this.handlers));
      throw new InputError(`${subject} has no function for ${quote(call.entry)}.${help}`);
    }
    const reply = handler({ ...call, argsBytes: call.argsBytes.slice() });
    return within(`the reply of ${subject} to ${quote(call.entry)}`, () => readReply(reply ?? {}, encode));
  }

  private handlerOf(entry: string): MockHandler | undefined {
    const { handlers } = this;
    if (typeof handlers === "function") return handlers;
    return Object.hasOwn(handlers, entry) ? handlers[entry] : undefined;
  }
}

/** Functions cannot be kept in the state, so a snapshot holds on to `byAddress`, which is never changed. */
export class Mocks {
  byAddress: ReadonlyMap<string, Mock> = new Map();

  get isEmpty(): boolean {
    return this.byAddress.size === 0;
  }

  /** The mock that answers a call, if the contract's own code does not. */
  find(address: string, entry: string | undefined): Mock | undefined {
    if (this.isEmpty || entry === undefined) return undefined;
    const mock = this.byAddress.get(address);
    return mock?.covers(entry) ? mock : undefined;
  }
}

function readReply(reply: MockReply, encode: ReplyEncoder): MockAnswer {
  if (reply instanceof Promise) throw new InputError("a contract cannot wait, so the function must not be async");
  if (typeof reply !== "object" || Array.isArray(reply) || reply instanceof Uint8Array) {
    throw new InputError("it must be an object, such as { return: 5 }, { returnBytes } or { reject: -1 }");
  }
  checkNames(reply, REPLY_FIELDS, (name) => `there is no field ${name}`);
  return { returnBytes: bytesOf(reply, encode), ...outcomeOf(reply) };
}

function bytesOf({ return: value, returnHex, returnBytes, reject }: MockReply, encode: ReplyEncoder) {
  if ([value, returnHex, returnBytes].filter((given) => given !== undefined).length > 1) {
    throw new InputError("keep one of return, returnHex and returnBytes");
  }
  if (value !== undefined) return encode(value, reject !== undefined);
  return returnHex === undefined ? returnBytes && new Uint8Array(returnBytes) : fromHex(String(returnHex));
}

function outcomeOf({ reject }: MockReply): MockAnswer {
  if (reject === undefined) return { outcome: "success" };
  if (typeof reject === "string") return { outcome: "rejected", message: printable(reject) };
  if (reject !== 0 && (reject | 0) === reject)
    return { outcome: "rejected", code: reject, message: `the mock rejected with code ${reject}` };
  throw new InputError("reject must be a message, or a 32-bit code other than 0");
}
