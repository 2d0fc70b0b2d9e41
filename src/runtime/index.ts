export * from "./cache.ts";
export * from "./engines.ts";
export * from "./invoke.ts";
