import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import type { ServerHttp2Stream } from "node:http2";
import type { Readable, Writable } from "node:stream";
import { readBody } from "../body.ts";
import type { StatusError } from "../status.ts";
import { frame, fromWebText, statusFields, trailerFrame, unframe, unframeEach } from "./frames.ts";
import type { Caller } from "./service.ts";

type Headers = Readonly<Record<string, string>>;

/** Pages of any origin may use gRPC-web, as they may on a public node. */
export const CORS_HEADERS = {
  "access-control-allow-origin": "*",
  "access-control-expose-headers": "grpc-status, grpc-message, blockhash, quota, timeout",
};

/** One call, in one of the framings. */
export abstract class Channel implements Caller {
  constructor(
    readonly output: Writable,
    /** What the calls of one connection share. */
    readonly connection: object,
    readonly requestHeaders: IncomingHttpHeaders,
  ) {}

  /** Whether the call has ended, from either side. */
  get isGone(): boolean {
    return this.output.destroyed || this.output.writableEnded;
  }

  get agent(): string | undefined {
    return this.requestHeaders["user-agent"];
  }

  abstract readOne(): Promise<Uint8Array>;
  abstract readEach(): AsyncIterable<Uint8Array>;
  abstract encode(message: Uint8Array): Buffer | string;
  abstract begin(headers: Headers | undefined): void;
  /** After `begin`, unless it is a refusal. */
  abstract end(refusal: StatusError | undefined, last?: Uint8Array): void;
}

export class Http2Channel extends Channel {
  readonly encode = frame;

  constructor(
    private readonly stream: ServerHttp2Stream,
    headers: IncomingHttpHeaders,
    /** A client that cancels a call before it has sent the request may first end the request, empty. */
    private readonly onEmptyRequest: (this: ServerHttp2Stream) => void,
  ) {
    super(stream, stream.session ?? stream, headers);
  }

  async readOne(): Promise<Uint8Array> {
    const body = await readBody(this.stream);
    if (body.length === 0) this.onEmptyRequest.call(this.stream);
    return unframe(body);
  }

  readEach(): AsyncIterable<Uint8Array> {
    return unframeEach(this.stream.iterator({ destroyOnReturn: false }));
  }

  begin(headers: Headers | undefined): void {
    this.stream.respond({ ":status": 200, "content-type": "application/grpc", ...headers }, { waitForTrailers: true });
  }

  end(refusal: StatusError | undefined, last?: Uint8Array): void {
    const { stream } = this;
    const status = statusFields(refusal);
    if (!stream.headersSent) {
      return stream.respond({ ":status": 200, "content-type": "application/grpc", ...status }, { endStream: true });
    }
    stream.once("wantTrailers", () => stream.destroyed || stream.sendTrailers(status));
    stream.end(last && frame(last));
  }
}

/** gRPC-web, which is the same over either version of HTTP. */
export class WebChannel extends Channel {
  private readonly isText: boolean;

  private constructor(
    private readonly input: Readable,
    private readonly reply: ServerResponse | ServerHttp2Stream,
    connection: object,
    headers: IncomingHttpHeaders,
  ) {
    super(reply, connection, headers);
    this.isText = headers["content-type"]?.startsWith("application/grpc-web-text") === true;
  }

  static overHttp1(request: IncomingMessage, response: ServerResponse): WebChannel {
    return new WebChannel(request, response, request.socket, request.headers);
  }

  static overHttp2(stream: ServerHttp2Stream, headers: IncomingHttpHeaders): WebChannel {
    return new WebChannel(stream, stream, stream.session ?? stream, headers);
  }

  readOne(): Promise<Uint8Array> {
    return this.readFrames().then(unframe);
  }

  /** A page cannot stream a request, so all of its messages come at once. */
  async *readEach(): AsyncIterable<Uint8Array> {
    yield* unframeEach([await this.readFrames()]);
  }

  encode(message: Uint8Array): Buffer | string {
    return this.written(frame(message));
  }

  begin(headers: Headers | undefined): void {
    const type = this.isText ? "application/grpc-web-text+proto" : "application/grpc-web+proto";
    const all = { "content-type": type, ...CORS_HEADERS, ...headers };
    if ("respond" in this.reply) this.reply.respond({ ":status": 200, ...all });
    else this.reply.writeHead(200, all);
  }

  end(refusal: StatusError | undefined, last?: Uint8Array): void {
    if (!this.reply.headersSent) this.begin(undefined);
    this.output.end(this.written(Buffer.concat([...(last ? [frame(last)] : []), trailerFrame(refusal)])));
  }

  private async readFrames(): Promise<Buffer> {
    const body = await readBody(this.input);
    return this.isText ? fromWebText(body) : body;
  }

  private written(bytes: Buffer): Buffer | string {
    return this.isText ? bytes.toString("base64") : bytes;
  }
}
