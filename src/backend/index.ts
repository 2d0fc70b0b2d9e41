export { BackendChain, threadCount, type BackendOptions } from "./chain.ts";
export { chainNameIn, copyStore, inspectStore, type StoreReport } from "./maintenance.ts";
/** @internal */
export { serveChains } from "./parallel/index.ts";
