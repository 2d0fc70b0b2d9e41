export { departureWarnings } from "./departures.ts";
export { wasmProblems } from "./problems.ts";
export { rulesFor, type RuleOptions } from "./rules.ts";
