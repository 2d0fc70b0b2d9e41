import http, { type IncomingMessage, type ServerResponse } from "node:http";
import http2, { type Http2Session, type ServerHttp2Stream } from "node:http2";
import net, { type AddressInfo, type Socket } from "node:net";
import tls, { type TLSSocket } from "node:tls";
import { InputError, messageOf } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import { Calls } from "./grpc/calls.ts";
import { CORS_HEADERS, Http2Channel, WebChannel } from "./grpc/channels.ts";
import type { Service } from "./grpc/service.ts";
import { LIMITS } from "./limits.ts";

/** A certificate chain and its private key, both in PEM. */
export interface TlsIdentity {
  readonly cert: Buffer;
  readonly key: Buffer;
}

type Handler = (request: IncomingMessage, response: ServerResponse) => void;

export interface ServerOptions {
  /** 0 picks a free one. */
  readonly port: number;
  /** The default is 127.0.0.1. */
  readonly host?: string;
  /** Served as gRPC, and as gRPC-web in both framings. */
  readonly service: Service;
  /** Gets the requests that are neither. */
  readonly other?: Handler;
  /** With it, the port takes only TLS. */
  readonly identity?: TlsIdentity;
}

export interface Server {
  readonly port: number;
  close(): Promise<void>;
}

const HTTP2_START = "PRI";
/** The limit on calls lies above that on streams, or a client with many streams open could ask for nothing else. */
const HTTP2_OPTIONS = { maxSessionMemory: 64, settings: { maxConcurrentStreams: 2 * LIMITS.streamsPerConnection } };
/**
 * Node's HTTP/2 drops a connection, with all of its calls, once its client has cancelled 1,000 of them beyond 33 a second.
 * It does not tell of a cancel that crosses the call's end, so the node counts against half of each figure.
 */
const CANCELS = { burst: 500, perSecond: 16 };
const ignore = (): void => {};

/**
 * Serves HTTP/1 and HTTP/2 on one port. Without TLS, only a connection's first bytes tell them apart.
 * @throws InputError if the port cannot be had.
 */
export async function listen({ port, host = "127.0.0.1", service, other, identity }: ServerOptions): Promise<Server> {
  const calls = new Calls(service);
  const plain = plainHandler(other);
  const [first, second] = [http1Server(calls, plain), http2Server(calls, plain)];
  const secure = identity && tlsServer(identity, first, second);
  const sockets = new Set<Socket>();
  const server = net.createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on("error", ignore).on("close", () => sockets.delete(socket));
    if (secure) secure.emit("connection", socket);
    else peek(socket, (start) => (start === HTTP2_START ? second : first).emit("connection", socket));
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

/** A browser speaks HTTP/2 only over TLS, where the handshake names the version. */
function tlsServer(identity: TlsIdentity, first: http.Server, second: http2.Http2Server): tls.Server {
  const options = { ...identity, ALPNProtocols: ["h2", "http/1.1"], handshakeTimeout: LIMITS.requestMilliseconds };
  const hand = (socket: TLSSocket): unknown =>
    (socket.alpnProtocol === "h2" ? second : first).emit("connection", socket.on("error", ignore));
  try {
    return tls.createServer(options, hand).on("tlsClientError", (_error, socket) => socket.destroy());
  } catch (error) {
    throw new InputError(printable(`TLS needs a certificate and its own key, both in PEM: ${messageOf(error)}`));
  }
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

function http2Server(calls: Calls, plain: Handler): http2.Http2Server {
  const cancels = new WeakMap<Http2Session, { count: number; time: number }>();
  // The SDK cancels a stream for each transaction that it waits for. So a quick client is asked in good time to move to
  // a new connection, and the calls that are under way run on.
  function countCancel(this: ServerHttp2Stream): void {
    const { session } = this;
    if (!session || session.destroyed) return;
    const time = performance.now();
    const earlier = cancels.get(session) ?? { count: 0, time };
    if (earlier.count === Infinity) return;
    const count = 1 + Math.max(0, earlier.count - ((time - earlier.time) * CANCELS.perSecond) / 1000);
    cancels.set(session, { count: count < CANCELS.burst ? count : Infinity, time });
    if (count >= CANCELS.burst) session.goaway();
  }
  const server = http2.createServer(HTTP2_OPTIONS).on("session", awaitGreeting);
  return server.on("stream", (stream, headers, _flags, rawHeaders?: string[]) => {
    stream.on("error", ignore).on("aborted", countCancel);
    const { ":method": method, ":path": path = "", "content-type": type = "" } = headers;
    if (method === "POST" && /^application\/grpc($|[+;])/.test(type)) {
      void calls.serve(path, new Http2Channel(stream, headers, countCancel));
    } else if (isWebCall(method, path, type)) void calls.serve(path, WebChannel.overHttp2(stream, headers));
    else if (!stream.destroyed) {
      // Node gives these two the interface of HTTP/1, but types of their own.
      const request = new http2.Http2ServerRequest(stream, headers, {}, rawHeaders ?? []);
      plain(request as unknown as IncomingMessage, new http2.Http2ServerResponse(stream) as unknown as ServerResponse);
    }
  });
}

/** A client begins with its settings. */
function awaitGreeting(session: Http2Session): void {
  const timer = setTimeout(() => session.destroy(), LIMITS.requestMilliseconds).unref();
  const stop = (): void => clearTimeout(timer);
  session.once("remoteSettings", stop).once("close", stop);
}

function http1Server(calls: Calls, plain: Handler): http.Server {
  const options = {
    keepAliveTimeout: LIMITS.stallMilliseconds,
    headersTimeout: LIMITS.requestMilliseconds,
    connectionsCheckingInterval: Math.ceil(LIMITS.requestMilliseconds / 10),
  };
  return http.createServer(options, (request, response) => {
    const { method, url = "", headers } = request;
    if (!isWebCall(method, url, headers["content-type"])) return plain(request, response);
    void calls.serve(url, WebChannel.overHttp1(request.on("error", ignore), response.on("error", ignore)));
  });
}

/** A gRPC service has a dot in its name, and no other route has one in that place. */
function isMethod(path: string): boolean {
  return /^\/\w+\.[\w.]+\/\w+$/.test(path);
}

function isWebCall(method: string | undefined, path: string, type = ""): boolean {
  return method === "POST" && isMethod(path) && type.startsWith("application/grpc-web");
}

function plainHandler(other: Handler | undefined): Handler {
  return (request, response) => {
    request.on("error", ignore);
    response.on("error", ignore);
    const isCall = isMethod(request.url ?? "");
    if (isCall && request.method === "OPTIONS") allowPage(request, response);
    else if (other && !isCall) other(request, response);
    else response.writeHead(isCall ? 415 : 404).end("This port serves gRPC and gRPC-web.\n");
  };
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
