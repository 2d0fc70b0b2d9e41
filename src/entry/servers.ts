import type { LocalNode, StartOptions } from "../backend/local-node/index.ts";
import { BUILT_IN_CHAINS } from "../host/index.ts";

/** These are the options of `startNode`. Most are the flags of `tollway node`. */
export interface NodeOptions extends StartOptions {
  /** The default is that of the scenario, or of the store, or else `concordium`. */
  readonly chain?: "concordium" | "waves";
}

/**
 * Starts a local node. One that carries on from `db` has been set up already, and leaves out `accounts`, `imports` and
 * the scenario's steps.
 * @example
 * const node = await startNode();
 * const client = new ConcordiumGRPCClient(node.transport);
 */
export async function startNode(options: NodeOptions = {}): Promise<LocalNode> {
  // Most programs start no node, and so never load these.
  const { startLocalNode } = await import("../backend/local-node/index.ts");
  const { concordiumNode } = await import("../host/concordium/node/index.ts");
  const { wavesNode } = await import("../host/waves/node/index.ts");
  return startLocalNode(BUILT_IN_CHAINS, [concordiumNode, wavesNode], options);
}
