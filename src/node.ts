// The entry point `tollway/node`: all of `tollway`, with a `createChain` that can use a disk and threads.
export * from "./index.ts";
export type { LocalNode, NodeAccount } from "./backend/node/index.ts";
export { startNode, type NodeOptions } from "./tools/node/index.ts";
export { copyStore, createChain, verifyStore } from "./backend/index.ts";
export type { BackendChain, BackendOptions, StoreReport } from "./backend/index.ts";
