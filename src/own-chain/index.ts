export { defineChain, defineImport, sha256 } from "./define.ts";
export type * from "./spec.ts";
