import type { Origin, RawEvent, TraceEffect } from "../../chain/index.ts";
import type { Task } from "../../machine/index.ts";
import { ByteBuffer } from "./byte-buffer.ts";
import type { Execution, Sender } from "./execution.ts";
import type { Failure } from "./failures.ts";
import type { Contract } from "./modules.ts";
import { StateAccess } from "./state-access.ts";
import type { StateVersion } from "./trie/index.ts";

/** A call as its sender makes it. */
export interface Message {
  readonly sender: Sender;
  readonly address: string;
  /** The contract that the sender takes the instance for. */
  readonly contract: string;
  /** Absent for init. */
  readonly entry: string | undefined;
  readonly parameter: Uint8Array;
  readonly amount: bigint;
  /** How many calls by V1 contracts lie above it. */
  readonly depth: number;
}

export type ReceiveMessage = Message & { readonly entry: string };

/** One run of one contract, which is the context of its host functions. */
export abstract class ConcordiumFrame {
  /** Those that are not yet in the node's trace. */
  events: RawEvent[] = [];
  /** What the contract takes itself to have beyond its balance. */
  phantomBalance = 0n;
  private readonly gasAtStart: number;

  constructor(
    readonly execution: Execution,
    readonly message: Message,
    readonly contract: Contract,
  ) {
    this.gasAtStart = execution.energy.gasUsed;
    if (!execution.tracer) return;
    const { address, sender, parameter, amount } = message;
    execution.tracer.enter({ address, sender: sender.address, origin: this.origin, parameter, amount });
  }

  get origin(): Origin {
    return { module: this.contract.module.hash, contract: this.contract.name, entry: this.message.entry };
  }

  get owner(): string {
    return this.execution.world.repository.instance(this.message.address)?.owner as string;
  }

  asSender(): Sender {
    const { address } = this.message;
    return { address, holder: address, account: this.owner };
  }

  takeEvents(): RawEvent[] {
    const { events } = this;
    this.events = [];
    return events;
  }

  /** Adds to the call tree. */
  show(effect: TraceEffect): void {
    this.execution.tracer?.add(effect);
  }

  /** Closes its frame of the call tree. */
  leave(failure: Failure | undefined, returnBytes = failure?.returnBytes): void {
    const { tracer, energy } = this.execution;
    tracer?.exit({
      outcome: failure?.outcome ?? "success",
      code: failure?.code,
      message: failure?.explain(),
      returnBytes,
      gas: energy.gasUsed - this.gasAtStart,
      stack: failure?.stack,
    });
  }
}

export type Action =
  | { readonly kind: "accept" }
  | { readonly kind: "transfer"; readonly to: Uint8Array; readonly amount: bigint }
  | ({ readonly kind: "send" } & Omit<ReceiveMessage, "sender" | "depth">)
  | { readonly kind: "and" | "or"; readonly left: Action; readonly right: Action };

export class V0Frame extends ConcordiumFrame {
  readonly actions: Action[] = [];
  readonly state: ByteBuffer;

  constructor(execution: Execution, message: Message, contract: Contract, state: Uint8Array) {
    super(execution, message, contract);
    this.state = new ByteBuffer(state);
  }
}

/** What a V1 contract asks of the chain, by `invoke` or `upgrade`. */
export type Request =
  | { readonly kind: "transfer"; readonly to: Uint8Array; readonly amount: bigint }
  | ({ readonly kind: "call" } & Pick<ReceiveMessage, "address" | "entry" | "parameter" | "amount">)
  | { readonly kind: "upgrade"; readonly module: string }
  | Query;

export type Query =
  | { readonly kind: "accountBalance" | "accountKeys"; readonly account: Uint8Array }
  | { readonly kind: "checkSignature"; readonly account: Uint8Array; readonly payload: Uint8Array }
  | { readonly kind: "contractBalance" | "contractModule" | "contractName"; readonly address: string }
  | { readonly kind: "exchangeRates" };

/** A number is one of `FAILURE_CODES`. */
export type Response =
  | number
  | {
      /** The code with which a V1 callee rejected. */
      readonly rejection?: number;
      readonly data?: Uint8Array;
      readonly stateUpdated?: boolean;
    };

export const FAILURE_CODES = {
  insufficientFunds: 1,
  missingAccount: 2,
  missingContract: 3,
  missingEntrypoint: 4,
  v0CallFailed: 5,
  calleeTrapped: 6,
  upgradeMissingModule: 7,
  upgradeMissingContract: 8,
  upgradeToV0: 9,
  signatureMalformed: 10,
  signatureInvalid: 11,
} as const;

/** The chain's side of an interrupt. */
export type Respond = (frame: V1Frame, request: Request) => Task<Response>;

export class V1Frame extends ConcordiumFrame {
  /** The call's own, and then the data of each response. */
  readonly parameters: Uint8Array[];
  readonly output = new ByteBuffer();
  readonly state: StateAccess;
  /**
   * Under protocols 4 and 5, what the node resumes it in after a stretch that has changed nothing, if that is not its
   * own generation: the state that it forked, or a new thaw of the stored one.
   */
  resumesIn: StateVersion | "stored" | undefined = undefined;

  /** An init has no `respond`. */
  constructor(
    execution: Execution,
    message: Message,
    contract: Contract,
    public version: StateVersion,
    readonly respond: Respond | undefined,
  ) {
    super(execution, message, contract);
    this.parameters = [message.parameter];
    this.state = new StateAccess(version.use(), execution.tracer);
  }

  override show(effect: TraceEffect): void {
    this.state.log?.flush();
    super.show(effect);
  }

  override leave(failure: Failure | undefined, returnBytes?: Uint8Array): void {
    this.state.log?.flush();
    super.leave(failure, returnBytes);
  }
}
