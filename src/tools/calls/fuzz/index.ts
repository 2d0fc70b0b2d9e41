// The package's main entry imports this. What reads and writes scenarios needs the assembler, and is in `scenarios`.
export type { Finding } from "./search.ts";
export { BrokenInvariant, fuzzChain, type FuzzOptions, type FuzzReport } from "./invariant.ts";
