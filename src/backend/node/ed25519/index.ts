export { holds, type SignatureCheck } from "./check.ts";
export { CheckingThreads } from "./threads.ts";
export { verdictsOn } from "./batch.ts";
