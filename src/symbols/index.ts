export type { Place } from "./dwarf/index.ts";
export { describeStack, locatingEngine, Locator, type SourceLine, type StackFrame } from "./locator.ts";
export type { SourceFile } from "./source-file.ts";
export { stretchesOf, type Stretch } from "./stretches.ts";
export type { Symbols } from "./symbols.ts";
export { readSymbols, SymbolTable, type SourceMap } from "./table.ts";
