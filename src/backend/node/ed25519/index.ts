export { holds, type SignatureCheck } from "./check.ts";
export { CheckingThreads } from "./threads.ts";
