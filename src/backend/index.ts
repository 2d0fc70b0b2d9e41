export { BackendChain, createChain, threadCount, type BackendOptions } from "./chain.ts";
export { copyStore, verifyStore, type StoreReport } from "./maintenance.ts";
