import {
  invalid,
  notFound,
  type BlockHeader,
  type BlockMachine,
  type MessageStream,
  type StatusError,
  type Submitter,
} from "../../../backend/node/index.ts";
import { encode, hashOf, required, wholeOf, type Message } from "./messages.ts";

export interface QueryContext {
  readonly machine: BlockMachine;
  readonly submitter: Submitter;
}

/** `takes` and `gives` name messages of the description. A list, or a stream of encoded messages, is streamed. */
export type Method = { readonly takes: string; readonly gives: string } & (
  | { answer(request: Message, context: QueryContext): Answer | Promise<Answer> }
  /** These two are about a block that the request names. The second runs while the state is that block's. */
  | { aboutBlock(header: BlockHeader, context: QueryContext): Answer }
  | { atBlock(request: Message, context: QueryContext): Answer }
);

export type Answer = Message | Message[] | MessageStream;

export function* encodeEach(type: string, messages: readonly Message[]): MessageStream {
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
  const height = chosenHeight(machine, required(choice, "block"));
  const header = height === undefined ? undefined : machine.header(height);
  if (header) return header;
  throw absent("block", "The node has no such block");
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
