import http, { type IncomingMessage, type ServerResponse } from "node:http";
import http2, { type Http2Session } from "node:http2";
import net, { type AddressInfo, type Socket } from "node:net";
import { InputError, messageOf } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import { Calls } from "./grpc/calls.ts";
import { CORS_HEADERS, Http2Channel, WebChannel } from "./grpc/channels.ts";
import type { Service } from "./grpc/service.ts";
import { LIMITS } from "./limits.ts";

export interface ServerOptions {
  /** 0 picks a free one. */
  readonly port: number;
  /** The default is 127.0.0.1. */
  readonly host?: string;
  /** Served as gRPC, and as gRPC-web in both framings. */
  readonly service: Service;
  /** Gets the HTTP/1 requests that are not gRPC-web. */
  readonly other?: (request: IncomingMessage, response: ServerResponse) => void;
}

export interface Server {
  readonly port: number;
  close(): Promise<void>;
}

const HTTP2_START = "PRI";
/** The limit on calls lies above that on streams, or a client with many streams open could ask for nothing else. */
const HTTP2_OPTIONS = { maxSessionMemory: 64, settings: { maxConcurrentStreams: 2 * LIMITS.streamsPerConnection } };
/** Node's HTTP/2 drops a connection, with all of its calls, soon after its 1,000th cancelled one. */
const CANCELS_PER_CONNECTION = 800;
const ignore = (): void => {};

/**
 * Serves HTTP/1 and HTTP/2 on one port. Without TLS, only a connection's first bytes tell them apart.
 * @throws InputError if the port cannot be had.
 */
export async function listen({ port, host = "127.0.0.1", service, other }: ServerOptions): Promise<Server> {
  const calls = new Calls(service);
  const [first, second] = [http1Server(calls, other), http2Server(calls)];
  const sockets = new Set<Socket>();
  const server = net.createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on("error", ignore).on("close", () => sockets.delete(socket));
    peek(socket, (start) => (start === HTTP2_START ? second : first).emit("connection", socket));
  });
  server.maxConnections = LIMITS.connections;
  await new Promise<void>((resolve, reject) => server.on("error", reject).listen(port, host, resolve)).catch(
    (error) => {
      const cause = error.code === "EADDRINUSE" ? "the port is in use. Name another, or 0 for any" : messageOf(error);
      throw new InputError(printable(`cannot listen on ${host}:${port}: ${cause}`));
    },
  );
  // An HTTP server times its requests only once it has heard this.
  first.emit("listening");
  return {
    port: (server.address() as AddressInfo).port,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        first.close();
        for (const socket of sockets) socket.destroy();
      }),
  };
}

function peek(socket: Socket, then: (start: string) => void): void {
  const timer = setTimeout(() => socket.destroy(), LIMITS.requestMilliseconds).unref();
  const look = (): void => {
    const start: Buffer | null = socket.read(HTTP2_START.length);
    if (!start) return void socket.once("readable", look);
    clearTimeout(timer);
    if (start.length < HTTP2_START.length) return void socket.destroy();
    socket.unshift(start);
    then(start.toString("latin1"));
  };
  look();
}

function http2Server(calls: Calls): http2.Http2Server {
  const cancels = new WeakMap<Http2Session, number>();
  // The SDK cancels a stream for each transaction that it waits for. So it is asked in good time to move to a new
  // connection, and the calls that are under way run on.
  function countCancel(this: http2.ServerHttp2Stream): void {
    const { session } = this;
    if (!session || session.destroyed) return;
    const count = (cancels.get(session) ?? 0) + 1;
    cancels.set(session, count);
    if (count === CANCELS_PER_CONNECTION) session.goaway();
  }
  return http2.createServer(HTTP2_OPTIONS).on("stream", (stream, headers) => {
    stream.on("error", ignore).on("aborted", countCancel);
    const isGrpc = headers[":method"] === "POST" && /^application\/grpc($|[+;])/.test(headers["content-type"] ?? "");
    if (isGrpc) void calls.serve(headers[":path"] ?? "", new Http2Channel(stream));
    else if (!stream.destroyed) stream.respond({ ":status": 415 }, { endStream: true });
  });
}

function http1Server(calls: Calls, other: ServerOptions["other"]): http.Server {
  const options = {
    keepAliveTimeout: LIMITS.stallMilliseconds,
    headersTimeout: LIMITS.requestMilliseconds,
    connectionsCheckingInterval: Math.ceil(LIMITS.requestMilliseconds / 10),
  };
  return http.createServer(options, (request, response) => {
    const { method, url = "", headers } = request;
    request.on("error", ignore);
    response.on("error", ignore);
    // A gRPC service has a dot in its name, and no other route has one in that place.
    const isMethod = /^\/\w+\.[\w.]+\/\w+$/.test(url);
    if (isMethod && method === "OPTIONS") allowPage(request, response);
    else if (isMethod && method === "POST" && headers["content-type"]?.startsWith("application/grpc-web")) {
      void calls.serve(url, new WebChannel(request, response));
    } else if (other) other(request, response);
    else response.writeHead(404).end("This port serves gRPC and gRPC-web.\n");
  });
}

function allowPage({ headers }: IncomingMessage, response: ServerResponse): void {
  response.writeHead(204, {
    ...CORS_HEADERS,
    "access-control-allow-methods": "POST",
    "access-control-allow-headers": headers["access-control-request-headers"] ?? "",
    "access-control-max-age": "7200",
  });
  response.end();
}
