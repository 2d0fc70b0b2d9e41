export { Fuzzer, openingOf, type Target } from "./fuzzer.ts";
export type { Finding } from "./search.ts";
export { BrokenInvariant, fuzzChain, type FuzzOptions, type FuzzReport } from "./invariant.ts";
