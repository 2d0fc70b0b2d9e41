export { foldedBody } from "./fold/index.ts";
export * from "./metered.ts";
export * from "./regions.ts";
export * from "./schedule.ts";
export * from "./segments.ts";
export * from "./standard.ts";
