export type { Mismatch } from "./expect.ts";
export { openChain, play, prepare, type PlayedStep } from "./play.ts";
export { readScenario } from "./read.ts";
export { ReceiptWriter } from "./receipts.ts";
export type { Scenario, Step } from "./scenario.ts";
