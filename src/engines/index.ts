export * from "./cache.ts";
export * from "./checking/index.ts";
export * from "./engines.ts";
export * from "./invoke.ts";
export * from "./tiers.ts";
