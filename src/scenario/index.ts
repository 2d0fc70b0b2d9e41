export { containedIn, describePattern, findMismatches, isAsymmetric, plainValue, type Mismatch } from "./expect.ts";
export { withMovedPaths } from "./move.ts";
export { importInstance } from "./import.ts";
export { openChain, openChainWith, play, prepare, type Progress } from "./play.ts";
export { readScenario, type ChainFinder } from "./read.ts";
export { ReceiptWriter, type Detail, type PlayedStep } from "./receipts.ts";
export type { Scenario, Step } from "./scenario.ts";
