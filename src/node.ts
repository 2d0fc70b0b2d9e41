// The entry point `tollway/node`: all of `tollway`, with a `createChain` that can use a disk and threads.
export * from "./index.ts";
export type { NodeAccount } from "./backend/node/account.ts";
export type { LocalNode } from "./backend/node/local-node.ts";
export { startNode, type NodeOptions } from "./backend/node/start.ts";
export { copyStore, createChain, verifyStore } from "./backend/index.ts";
export type { BackendChain, BackendOptions, StoreReport } from "./backend/index.ts";
