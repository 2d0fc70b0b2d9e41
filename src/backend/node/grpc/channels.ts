import type { IncomingMessage, ServerResponse } from "node:http";
import type { ServerHttp2Stream } from "node:http2";
import type { Readable, Writable } from "node:stream";
import type { StatusError } from "../status.ts";
import { frame, fromWebText, statusFields, trailerFrame, unframe } from "./frames.ts";

type Headers = Readonly<Record<string, string>>;

/** One call, in one of the framings. */
export interface Channel {
  readonly input: Readable;
  readonly output: Writable;
  /** What the calls of one connection share. */
  readonly connection: object;
  decode(body: Buffer): Uint8Array;
  encode(message: Uint8Array): Buffer | string;
  begin(headers: Headers | undefined): void;
  /** After `begin`, unless it is a refusal. */
  end(refusal: StatusError | undefined, last?: Uint8Array): void;
}

/** Pages of any origin may use gRPC-web, as they may on a public node. */
export const CORS_HEADERS = {
  "access-control-allow-origin": "*",
  "access-control-expose-headers": "grpc-status, grpc-message, blockhash",
};

export class Http2Channel implements Channel {
  readonly input: Readable;
  readonly connection: object;
  readonly decode = unframe;
  readonly encode = frame;

  constructor(readonly output: ServerHttp2Stream) {
    this.input = output;
    this.connection = output.session ?? output;
  }

  begin(headers: Headers | undefined): void {
    this.output.respond({ ":status": 200, "content-type": "application/grpc", ...headers }, { waitForTrailers: true });
  }

  end(refusal: StatusError | undefined, last?: Uint8Array): void {
    const { output } = this;
    const status = statusFields(refusal);
    if (!output.headersSent) {
      return output.respond({ ":status": 200, "content-type": "application/grpc", ...status }, { endStream: true });
    }
    output.once("wantTrailers", () => output.destroyed || output.sendTrailers(status));
    output.end(last && frame(last));
  }
}

export class WebChannel implements Channel {
  readonly connection: object;
  private readonly isText: boolean;

  constructor(
    readonly input: IncomingMessage,
    readonly output: ServerResponse,
  ) {
    this.connection = input.socket;
    this.isText = input.headers["content-type"]?.startsWith("application/grpc-web-text") === true;
  }

  decode(body: Buffer): Uint8Array {
    return unframe(this.isText ? fromWebText(body) : body);
  }

  encode(message: Uint8Array): Buffer | string {
    return this.written(frame(message));
  }

  begin(headers: Headers | undefined): void {
    const type = this.isText ? "application/grpc-web-text+proto" : "application/grpc-web+proto";
    this.output.writeHead(200, { "content-type": type, ...CORS_HEADERS, ...headers });
  }

  end(refusal: StatusError | undefined, last?: Uint8Array): void {
    if (!this.output.headersSent) this.begin(undefined);
    this.output.end(this.written(Buffer.concat([...(last ? [frame(last)] : []), trailerFrame(refusal)])));
  }

  private written(bytes: Buffer): Buffer | string {
    return this.isText ? bytes.toString("base64") : bytes;
  }
}
