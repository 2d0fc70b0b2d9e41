// Names from upstream are those of smart-contracts/wasm-transform in concordium-base at 2e5709329ad0.
export { wasmProblems } from "./problems.ts";
export { rulesFor, type RuleOptions } from "./rules.ts";
export { departureWarnings } from "./warnings.ts";
