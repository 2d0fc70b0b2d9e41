// What hosts have in common. A host takes the parts that its chain's rules allow.
export * from "./calls.ts";
export * from "./imports.ts";
export * from "./key-value.ts";
export * from "./modules.ts";
