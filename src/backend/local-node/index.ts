export type { NodeAccount } from "./account.ts";
export type { LocalNode } from "./local-node.ts";
export type { StartOptions } from "./start.ts";
// The package's declarations leave these out, since they need Node's types.
/** @internal */
export type { NodeChain } from "./node-chain.ts";
/** @internal */
export { startLocalNode } from "./start.ts";
