import { LIMITS } from "../limits.ts";
import { invalid, StatusError, STATUSES } from "../status.ts";

/** A flag byte, and the length as a big-endian u32. */
export const PREFIX_BYTES = 5;
const COMPRESSED = 1;
const TRAILERS = 0x80;
const LONGEST_STATUS_MESSAGE = 1000;

export function frame(message: Uint8Array, flag = 0): Buffer {
  const framed = Buffer.allocUnsafe(PREFIX_BYTES + message.length);
  framed[0] = flag;
  framed.writeUInt32BE(message.length, 1);
  framed.set(message, PREFIX_BYTES);
  return framed;
}

/**
 * The one message of a request.
 * @throws StatusError
 */
export function unframe(body: Buffer): Buffer {
  if (body.length < PREFIX_BYTES) throw broken(`it has only ${body.length} bytes`);
  if (body[0] === COMPRESSED) throw new StatusError("UNIMPLEMENTED", "the node takes no compressed messages");
  if (body[0] !== 0) throw broken(`its flag is ${body[0]}`);
  const [stated, found] = [body.readUInt32BE(1), body.length - PREFIX_BYTES];
  if (stated !== found) throw broken(`it states ${stated} bytes, and ${found} follow`);
  return body.subarray(PREFIX_BYTES);
}

/**
 * The messages of a streamed request, each as soon as it is whole.
 * @throws StatusError
 */
export async function* unframeEach(chunks: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Buffer> {
  let [held, size, wanted]: [Buffer[], number, number] = [[], 0, PREFIX_BYTES];
  for await (const chunk of chunks) {
    held.push(chunk);
    if ((size += chunk.length) < wanted) continue;
    let rest = Buffer.concat(held);
    for (; rest.length >= (wanted = frameSize(rest)); rest = rest.subarray(wanted)) {
      yield unframe(rest.subarray(0, wanted));
    }
    [held, size] = [[rest], rest.length];
  }
  if (size > 0) throw broken("it ends within a message");
}

/** Of the frame that these bytes begin, as far as they tell. */
function frameSize(start: Buffer): number {
  const size = PREFIX_BYTES + (start.length < PREFIX_BYTES ? 0 : start.readUInt32BE(1));
  if (size <= LIMITS.requestBytes) return size;
  throw new StatusError("RESOURCE_EXHAUSTED", `a message is over the limit of ${LIMITS.requestBytes} bytes`);
}

/**
 * The text form of gRPC-web. A client may pad each piece that it sends.
 * @throws StatusError
 */
export function fromWebText(body: Buffer): Buffer {
  const text = body.toString("latin1").trim();
  if (/[^A-Za-z0-9+/=]/.test(text)) throw broken("it is not Base64");
  const bytes = Buffer.alloc(text.length);
  let length = 0;
  for (const [piece] of text.matchAll(/[^=]+/g)) length += bytes.write(piece, length, "base64");
  return bytes.subarray(0, length);
}

export function statusFields(refusal: StatusError | undefined): Record<string, string> {
  if (!refusal) return { "grpc-status": "0" };
  // The web client shows the message undecoded, so only what must be is escaped.
  const message = refusal.message
    .slice(0, LONGEST_STATUS_MESSAGE)
    .replace(/[^ -$&-~]+/g, (text) => Buffer.from(text).toString("hex").replace(/../g, "%$&"));
  return { "grpc-status": String(STATUSES.indexOf(refusal.status)), "grpc-message": message };
}

/** gRPC-web has its status in a last frame. */
export function trailerFrame(refusal: StatusError | undefined): Buffer {
  const lines = Object.entries(statusFields(refusal)).map(([name, value]) => `${name}: ${value}\r\n`);
  return frame(Buffer.from(lines.join("")), TRAILERS);
}

function broken(problem: string): StatusError {
  return invalid(`the request is not one gRPC frame: ${problem}`);
}
