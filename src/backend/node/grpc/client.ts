import http2, { type ClientHttp2Session, type IncomingHttpHeaders } from "node:http2";
import { unescape } from "node:querystring";
import { messageOf } from "../../../common/errors.ts";
import { quote } from "../../../common/text.ts";
import { StatusError, STATUSES } from "../status.ts";
import { frame, PREFIX_BYTES } from "./frames.ts";

export interface Received {
  readonly headers: IncomingHttpHeaders;
  readonly messages: Buffer[];
}

const SILENCE_MILLISECONDS = 60_000;

/** One connection to a gRPC server. */
export class GrpcClient {
  private readonly session: ClientHttp2Session;

  /** `largestReply` is in bytes, over all the messages of one call. */
  constructor(
    url: string,
    private readonly largestReply: number,
  ) {
    // Its calls fail with it.
    this.session = http2.connect(url).on("error", () => {});
  }

  /** Gives all that the server sends, or fails with its status as a StatusError. */
  call(path: string, request: Uint8Array): Promise<Received> {
    return new Promise((resolve, reject) => {
      const fail = (cause: string): void => reject(new StatusError("UNAVAILABLE", cause));
      if (this.session.destroyed || this.session.closed) return fail("the connection is closed");
      const stream = this.session.request({
        ":method": "POST",
        ":path": path,
        "content-type": "application/grpc",
        te: "trailers",
      });
      const giveUp = (cause: string): void => void stream.destroy(new Error(cause));
      const timer = setTimeout(giveUp, SILENCE_MILLISECONDS, "it does not answer");
      const chunks: Buffer[] = [];
      let size = 0;
      let headers: IncomingHttpHeaders = {};
      let trailers: IncomingHttpHeaders | undefined;
      stream.on("response", (given) => (headers = given)).on("trailers", (given) => (trailers = given));
      stream.on("error", (error) => fail(messageOf(error.cause ?? error) || "it cannot be reached"));
      stream.on("data", (chunk: Buffer) => {
        timer.refresh();
        if ((size += chunk.length) <= this.largestReply) chunks.push(chunk);
        else giveUp(`its reply is over the limit of ${this.largestReply} bytes`);
      });
      stream.on("close", () => {
        clearTimeout(timer);
        const { "grpc-status": code, "grpc-message": message = "" } = trailers ?? headers;
        if (code === undefined) return fail("it gave no gRPC status");
        if (code !== "0")
          return reject(new StatusError(STATUSES[Number(code)] ?? "UNKNOWN", quote(unescape(String(message)))));
        const messages = messagesOf(Buffer.concat(chunks));
        return messages ? resolve({ headers, messages }) : fail("its reply is not made of gRPC frames");
      });
      stream.end(frame(request));
    });
  }

  close(): void {
    this.session.destroy();
  }
}

export function messagesOf(body: Buffer): Buffer[] | undefined {
  const messages: Buffer[] = [];
  for (let at = 0; at < body.length;) {
    const start = at + PREFIX_BYTES;
    if (start > body.length || body[at] !== 0) return undefined;
    at = start + body.readUInt32BE(at + 1);
    if (at > body.length) return undefined;
    messages.push(body.subarray(start, at));
  }
  return messages;
}
