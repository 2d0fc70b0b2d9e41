import type { JsonObject } from "../../common/json.ts";
import { suggest } from "../../common/text.ts";
import { checkHost, forbidden, invalid, isFromThisMachine, notFound, readObject, type Routes } from "../node/index.ts";
import type { LocalNode } from "./local-node.ts";

/** The node's methods check the values that they are given. */
const ACTIONS: Record<string, (node: LocalNode, given: Record<string, never>) => unknown> = {
  snapshot: (node) => ({ id: node.snapshot() }),
  restore: (node, { id }) => node.restore(id),
  release: (node, { id }) => node.release(id),
  time: (node, { time }) => node.setTime(time),
  fund: (node, { account, amount }) => node.fund(account, amount),
  trace: (node, { hash }) => ({ trace: node.trace(hash) ?? null }),
};

/** `POST /control/<action>`, for tests on this machine. */
export function controlRoutes(node: LocalNode): Routes {
  return async (request, [first, name = "", ...rest]) => {
    if (first !== "control") return undefined;
    if (!isFromThisMachine(request)) throw forbidden("the control interface serves this machine only");
    checkHost(request);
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
