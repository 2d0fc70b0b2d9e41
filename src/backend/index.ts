export { AsyncChain, openRuntime, type AsyncModule, type AsyncRuntime, type Identified } from "./awaited/index.ts";
export { checkAdapter, checkAsyncAdapter, type AdapterUnderTest } from "./conformance.ts";
export type { ReceiptStream, StreamOptions } from "./stream.ts";
export { BackendChain, threadCount, type BackendOptions } from "./chain.ts";
export { chainNameIn, inspectStore, type StoreReport } from "./maintenance.ts";
export { copyStore, mayHoldStore, openStore, readStore, storeLabel } from "./stores.ts";
/** @internal */
export { serveChains } from "./parallel/index.ts";
