import {
  invalid,
  notFound,
  type BlockHeader,
  type BlockMachine,
  type Caller,
  type MessageStream,
  type StatusError,
  type Submitter,
} from "../../../backend/node/index.ts";
import type { Chain } from "../../../chain/index.ts";
import { encode, hashOf, required, wholeOf, type Message } from "./messages.ts";
import { environmentOf } from "./rules.ts";

export interface QueryContext {
  readonly machine: BlockMachine;
  readonly submitter: Submitter;
  /** When the service began, by `performance.now`. */
  readonly startTime: number;
}

/** `takes` and `gives` name messages of the description. A list, or a stream of encoded messages, is streamed. */
export type Method = { readonly takes: string; readonly gives: string } & (
  | { answer(request: Message, context: QueryContext, caller?: Caller): Answer | Promise<Answer> }
  /** These two are about a block that the request names. The second is given the chain as it was after that block. */
  | {
      aboutBlock(
        header: BlockHeader,
        context: QueryContext,
        request: Message,
        caller?: Caller,
      ): Answer | Promise<Answer>;
    }
  | { atBlock(request: Message, chain: Chain, context: QueryContext): Answer }
);

export type Answer = Message | Message[] | MessageStream;

/** The protocols that changed the form of replies. */
export const FIRST_PROTOCOL = { delegation: 4, rounds: 6, scores: 8, tokens: 9 };

export function protocolOf(chain: Chain): number {
  return environmentOf(chain).settings.protocol.number;
}

/** On the wire, protocol 1 is 0. */
export function wireProtocolOf(chain: Chain): number {
  return Math.max(0, protocolOf(chain) - 1);
}

/** Whether its consensus counts in rounds, and not in slots. */
export function hasRounds(chain: Chain): boolean {
  return protocolOf(chain) >= FIRST_PROTOCOL.rounds;
}

export function* encodeEach(type: string, messages: Iterable<Message>): MessageStream {
  for (const message of messages) yield encode(type, message);
}

/** It begins with the words of Concordium's node, for clients that look for them. */
export function absent(what: string, detail: string): StatusError {
  return notFound(`${what} not found. ${detail}`);
}

/** There is one era, so only its heights count. */
export function relativeHeight({ era, height }: Message): number | undefined {
  return wholeOf(era, "genesis index") === 0n ? Number(wholeOf(height, "height")) : undefined;
}

/** @throws StatusError */
export function chosenBlock(machine: BlockMachine, choice: Message | null): BlockHeader {
  const header = findBlock(machine, required(choice, "block"));
  if (header) return header;
  throw absent("block", "The node has no such block");
}

export function findBlock(machine: BlockMachine, choice: Message): BlockHeader | undefined {
  const height = chosenHeight(machine, choice);
  return height === undefined ? undefined : machine.header(height);
}

function chosenHeight({ head, records }: BlockMachine, choice: Message): number | undefined {
  switch (choice.kind) {
    case "best":
    case "lastFinal":
      return head.height;
    case "hash": {
      const hash = hashOf(choice.hash, "block hash");
      return hash === head.hash ? head.height : records.heightOf(hash);
    }
    case "height":
      return Number(wholeOf(choice.height, "height"));
    case "relative":
      return relativeHeight(choice.relative);
    default:
      throw invalid("the request names no block");
  }
}
