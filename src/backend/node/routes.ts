import type { IncomingMessage, ServerResponse } from "node:http";
import { InputError, messageOf } from "../../common/errors.ts";
import { isJsonObject, parseJson, stringifyJson, type JsonObject } from "../../common/json.ts";
import { readBody } from "./body.ts";
import { invalid, StatusError, type Status } from "./status.ts";

export type Answer = readonly [status: number, body: unknown];

/** Answers an HTTP request in JSON. `path` is the URL's path in decoded parts. Undefined means that it is no route. */
export type Routes = (request: IncomingMessage, path: string[], query: URLSearchParams) => Promise<Answer | undefined>;

const HTTP_STATUS: Partial<Record<Status, number>> = {
  UNAUTHENTICATED: 401,
  NOT_FOUND: 404,
  PERMISSION_DENIED: 403,
  RESOURCE_EXHAUSTED: 413,
  UNAVAILABLE: 503,
};

/** These routes change the chain without a signature, so none of them serves a web page. */
export function serveRoutes(all: readonly Routes[]): (request: IncomingMessage, response: ServerResponse) => void {
  return async (request, response) => {
    const [status, body] = await answer(all, request).catch((error): Answer => {
      const status = error instanceof StatusError ? HTTP_STATUS[error.status] : undefined;
      return [status ?? (error instanceof InputError ? 400 : 500), { message: messageOf(error) }];
    });
    response.writeHead(status, { "content-type": "application/json", "x-content-type-options": "nosniff" });
    response.end(stringifyJson(body));
  };
}

async function answer(all: readonly Routes[], request: IncomingMessage): Promise<Answer> {
  const { origin, "sec-fetch-site": site = "none" } = request.headers;
  if (origin !== undefined || site !== "none") throw forbidden("a web page may use gRPC-web here, and nothing else");
  const [path, query] = /^([^?]*)\??(.*)$/s.exec(request.url ?? "")?.slice(1) ?? [];
  const parts = path.split("/").filter(Boolean).map(decodePart);
  for (const routes of all) {
    const given = await routes(request, parts, new URLSearchParams(query));
    if (given) return given;
  }
  return [404, { message: "there is no such route" }];
}

function decodePart(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw invalid("the path has a malformed escape");
  }
}

export function forbidden(message: string): StatusError {
  return new StatusError("PERMISSION_DENIED", message);
}

export function isFromThisMachine({ socket }: IncomingMessage): boolean {
  return /^(::1$|(::ffff:)?127\.)/.test(socket.remoteAddress ?? "");
}

/** A page whose own name has been pointed at this machine counts as the same origin, but still sends that name. */
export function checkHost(request: IncomingMessage): void {
  const { host, ":authority": authority = host } = request.headers;
  if (/^(localhost|[\d.]+|\[[\da-f:]+\])(:\d+)?$/i.test(String(authority))) return;
  throw forbidden("address the node as localhost, or by its IP address");
}

/** No body counts as an empty object. */
export async function readObject(request: IncomingMessage): Promise<JsonObject> {
  const json = parseJson((await readBody(request)).toString().trim() || "{}");
  if (isJsonObject(json)) return json;
  throw invalid("the body must be a JSON object");
}
