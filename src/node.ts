// The entry point `tollway/node`: all of `tollway`, with a `createChain` that can use a disk and threads.
export * from "./index.ts";
export { copyStore, type BackendChain, type BackendOptions, type StoreReport } from "./backend/index.ts";
export { checkAdapter, checkAsyncAdapter, openRuntime, type AdapterUnderTest } from "./backend/index.ts";
export type { AsyncChain, AsyncModule, AsyncRuntime, Identified } from "./backend/index.ts";
export type { ReceiptStream, StreamOptions } from "./backend/index.ts";
export type { AsyncStateAdapter, StoredRow } from "./state/index.ts";
export type { LocalNode, NodeAccount } from "./backend/local-node/index.ts";
export { createChain, openChain, verifyStore } from "./entry/backend.ts";
export { buildContract, type BuildOptions, type BuiltContract } from "./entry/build.ts";
export { startNode, type NodeOptions } from "./entry/servers.ts";
