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
