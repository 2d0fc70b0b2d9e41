import { PassThrough } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import {
  asStatusError,
  StatusError,
  type Caller,
  type MessageStream,
  type Reply,
  type Service,
} from "../node/index.ts";
import { errorClassOf } from "./rpc-error.ts";

interface MethodInfo {
  readonly name: string;
  readonly service: { readonly typeName: string };
  readonly I: { toBinary(message: never): Uint8Array };
  readonly O: { fromBinary(bytes: Uint8Array): unknown };
}

interface CallOptions {
  readonly abort?: AbortSignal;
  readonly meta?: object;
}

/** The calls of protobuf-ts are classes with private members, which no type of ours could stand for. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Foreign = any;

/** An `RpcTransport` of protobuf-ts, which is what a gRPC client of a chain's SDK takes. */
export interface Transport {
  mergeOptions(options?: Foreign): Foreign;
  unary(method: Foreign, input: Foreign, options: Foreign): Foreign;
  serverStreaming(method: Foreign, input: Foreign, options: Foreign): Foreign;
  clientStreaming(method: Foreign, options: Foreign): Foreign;
  duplex(method: Foreign, options: Foreign): Foreign;
}

const OK = { code: "OK", detail: "" };

/**
 * Messages are encoded as for a socket, so that a test in one process meets the same code as any other client. Once
 * `stopped` is aborted, streams and new calls fail, as they do when a server has gone.
 * @internal It is left out of the declarations, which would otherwise need the types of Node.
 */
export function transportTo(service: Service, stopped: AbortSignal): Transport {
  const open = new Set<() => void>();
  stopped.addEventListener("abort", () => open.forEach((stop) => stop()));
  const checkWanted = ({ abort }: CallOptions): void => {
    if (abort?.aborted) throw new StatusError("CANCELLED", "the client cancelled the call");
    if (stopped.aborted) throw new StatusError("UNAVAILABLE", "the node has stopped");
  };
  const answer = (method: MethodInfo, input: unknown, caller: Caller): Reply | Promise<Reply> => {
    const path = `/${method.service.typeName}/${method.name}`;
    if (!(input instanceof PassThrough)) return service(path, method.I.toBinary(input as never), caller);
    const dialogue = service.dialogueAt?.(path);
    if (dialogue) return dialogue(input, caller);
    throw unsupported(method);
  };
  const ask = async (method: MethodInfo, input: unknown, options: CallOptions): Promise<Reply> => {
    try {
      checkWanted(options);
      return await answer(method, input, {
        get isGone() {
          return options.abort?.aborted === true;
        },
      });
    } finally {
      // Or a client that polls in a loop would keep the next block from being made.
      await nextTurn();
    }
  };
  const transport: Transport = {
    mergeOptions: (options) => ({ ...options }),
    unary(method: MethodInfo, input: unknown, options: CallOptions) {
      const reply = ask(method, input, options).catch((error) => fail(method, error));
      const response = quiet(reply.then(({ body }) => decode(method, body as Uint8Array)));
      const call = { ...commonParts(method, input, options, reply), response };
      const finished = async (): Promise<object> => {
        return { ...call, response: await response, headers: await call.headers, status: OK, trailers: {} };
      };
      return { ...call, then: (...handlers: [never, never]) => finished().then(...handlers) };
    },
    serverStreaming(method: MethodInfo, input: unknown, options: CallOptions) {
      const reply = ask(method, input, options).catch((error) => fail(method, error));
      const stop = (): void => {
        open.delete(stop);
        if (input instanceof PassThrough) input.end();
        options.abort?.removeEventListener("abort", stop);
        quiet(reply.then(({ body }) => void (body as MessageStream).return?.()));
      };
      open.add(stop);
      options.abort?.addEventListener("abort", stop);
      reply.catch(stop);
      const messages = responsesOf(method, reply, () => checkWanted(options), stop);
      // With no `return`, since the SDK starts a loop for each message and leaves it at once.
      const responses = { [Symbol.asyncIterator]: () => ({ next: () => messages.next() }) };
      return { ...commonParts(method, input, options, reply), responses };
    },
    clientStreaming: (method: MethodInfo) => fail(method, unsupported(method)),
    duplex(method: MethodInfo, options: CallOptions) {
      const input = new PassThrough({ objectMode: true });
      const requests = {
        send: async (message: never) => void (input.writable && input.write(method.I.toBinary(message))),
        complete: async () => void input.end(),
      };
      return { ...transport.serverStreaming(method, input, options), request: undefined, requests };
    },
  };
  return transport;
}

function unsupported({ name }: MethodInfo): StatusError {
  return new StatusError("UNIMPLEMENTED", `Tollway's node does not serve ${name}`);
}

function commonParts(method: MethodInfo, request: unknown, { meta = {} }: CallOptions, reply: Promise<Reply>) {
  const headers = quiet(reply.then((given) => given.headers ?? {}));
  const [status, trailers] = [quiet(reply.then(() => OK)), quiet(reply.then(() => ({})))];
  return { method, request, requestHeaders: meta, headers, status, trailers };
}

async function* responsesOf(
  method: MethodInfo,
  reply: Promise<Reply>,
  checkWanted: () => void,
  stop: () => void,
): AsyncGenerator {
  const { body } = await reply;
  try {
    for await (const message of body as MessageStream) {
      checkWanted();
      yield decode(method, message);
    }
    checkWanted();
  } catch (error) {
    fail(method, error);
  } finally {
    stop();
  }
}

/** From a copy, since the client's message holds views of the bytes. */
function decode(method: MethodInfo, message: Uint8Array): unknown {
  return method.O.fromBinary(new Uint8Array(message));
}

function fail({ name, service }: MethodInfo, error: unknown): never {
  const { status, message } = asStatusError(error);
  const fields = { name: "RpcError", code: status, meta: {}, methodName: name, serviceName: service.typeName };
  throw Object.assign(new (errorClassOf(service))(message), fields);
}

/** A client awaits only some of a call's promises, and the others must not count as unhandled. */
function quiet<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(() => {});
  return promise;
}
