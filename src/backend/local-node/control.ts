import { timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { encodeUtf8 } from "../../common/bytes.ts";
import { sha256 } from "../../common/hash.ts";
import type { JsonObject } from "../../common/json.ts";
import { suggest } from "../../common/text.ts";
import {
  checkHost,
  forbidden,
  invalid,
  isFromThisMachine,
  notFound,
  readObject,
  StatusError,
  type Routes,
} from "../node/index.ts";
import type { LocalNode } from "./local-node.ts";

/** Who may use the control routes. Other hosts always need the token. */
export interface ControlAccess {
  readonly token: string | undefined;
  readonly isRemote: boolean;
}

/** The node's methods check the values that they are given. */
const ACTIONS: Record<string, (node: LocalNode, given: Record<string, never>) => unknown> = {
  snapshot: (node) => ({ id: node.snapshot() }),
  restore: (node, { id }) => node.restore(id),
  release: (node, { id }) => node.release(id),
  time: (node, { time }) => node.setTime(time),
  fund: (node, { account, amount, verifyKey }) => node.fund(account, amount, { verifyKey }),
  trace: (node, { hash }) => ({ trace: node.trace(hash) ?? null }),
};

/** `POST /control/<action>`, for tests. */
export function controlRoutes(node: LocalNode, access: ControlAccess): Routes {
  return async (request, [first, name = "", ...rest]) => {
    if (first !== "control") return undefined;
    checkAccess(request, access);
    if (!Object.hasOwn(ACTIONS, name) || rest.length > 0) {
      throw notFound(`there is no such action.${suggest(name, Object.keys(ACTIONS))}`);
    }
    // No page can send this type to another origin without asking first, whatever else its browser leaves out.
    if (request.method !== "POST" || !/^application\/json\s*(;|$)/i.test(request.headers["content-type"] ?? "")) {
      throw invalid("use POST, with content-type: application/json");
    }
    const given: JsonObject = await readObject(request);
    return [200, ACTIONS[name](node, given as Record<string, never>) ?? {}];
  };
}

function checkAccess(request: IncomingMessage, { token, isRemote }: ControlAccess): void {
  if (!isRemote) {
    if (!isFromThisMachine(request))
      throw forbidden("the control interface serves other hosts only with --remote-control");
    checkHost(request);
  }
  if (token === undefined) return;
  const given = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1] ?? "";
  if (timingSafeEqual(sha256(encodeUtf8(given)), sha256(encodeUtf8(token)))) return;
  throw new StatusError("UNAUTHENTICATED", "send the node's control token, as authorization: Bearer <token>");
}
