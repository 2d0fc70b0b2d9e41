export { buildContract, SourceError, type BuiltContract } from "./build.ts";
