export { wasmProblems } from "./problems.ts";
export { rulesFor, type RuleOptions } from "./rules.ts";
export { departureWarnings } from "./warnings.ts";
