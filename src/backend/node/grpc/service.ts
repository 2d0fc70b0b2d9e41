export type MessageStream = IterableIterator<Uint8Array> | AsyncIterableIterator<Uint8Array>;

/** Messages are encoded, and not framed. */
export interface Reply {
  readonly headers?: Readonly<Record<string, string>>;
  readonly body: Uint8Array | MessageStream;
}

export interface Caller {
  /** Work that has to wait asks this whether anyone still wants its answer. */
  readonly isGone: boolean;
  /** The client's `user-agent`. */
  readonly agent?: string;
}

/** Answers a method whose requests are a stream as well. */
export type Dialogue = (requests: AsyncIterable<Uint8Array>, caller: Caller) => Reply;

/** A method is named by its path, as in `/grpc.health.v1.Health/Check`. Both functions throw StatusError. */
export interface Service {
  /** Answers a method that takes one request. */
  (path: string, request: Uint8Array, caller?: Caller): Reply | Promise<Reply>;
  /** Is asked as a call begins, since some clients send nothing until they hear back. It refuses an unknown method. */
  dialogueAt?(path: string): Dialogue | undefined;
}
