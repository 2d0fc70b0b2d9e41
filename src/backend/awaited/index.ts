export { AsyncChain } from "./chain.ts";
export { openRuntime, type AsyncModule, type AsyncRuntime } from "./runtime.ts";
export { readRows } from "./mirror.ts";
export type { Identified } from "./ids.ts";
