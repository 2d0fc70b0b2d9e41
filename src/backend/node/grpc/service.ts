export type MessageStream = IterableIterator<Uint8Array> | AsyncIterableIterator<Uint8Array>;

/** Messages are encoded, and not framed. */
export interface Reply {
  readonly headers?: Readonly<Record<string, string>>;
  readonly body: Uint8Array | MessageStream;
}

/**
 * Answers the call of a method, named by its path, as in `/grpc.health.v1.Health/Check`.
 * @throws StatusError
 */
export type Service = (path: string, request: Uint8Array) => Reply | Promise<Reply>;
