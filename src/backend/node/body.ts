import type { Readable } from "node:stream";
import { LIMITS } from "./limits.ts";
import { StatusError } from "./status.ts";

/** Past the limit, the rest is thrown away as it comes, so that the client can still be told. */
export function readBody(request: Readable): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const timer = setTimeout(fail, LIMITS.requestMilliseconds, "DEADLINE_EXCEEDED", "the request did not end in time");
    function fail(...reason: ConstructorParameters<typeof StatusError>): void {
      clearTimeout(timer);
      [chunks.length, size] = [0, Infinity];
      reject(new StatusError(...reason));
    }
    request.on("data", (chunk: Buffer) => {
      if (size === Infinity) return;
      if ((size += chunk.length) <= LIMITS.requestBytes) chunks.push(chunk);
      else fail("RESOURCE_EXHAUSTED", `the request is over the limit of ${LIMITS.requestBytes} bytes`);
    });
    request.on("end", () => {
      clearTimeout(timer);
      resolve(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
    });
    request.on("close", () => request.readableEnded || fail("CANCELLED", "the client has gone"));
  });
}
