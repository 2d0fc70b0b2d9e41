// What the chains' builders share. A builder turns a source into a module with the user's own compiler.
export { SourceError, type Build, type Builder, type BuildRequest } from "./builder.ts";
export { customSection, rewriteSections, withoutCustomSections } from "./sections.ts";
export { compilerFailure, inScratchFolder, runTool, type ToolRun } from "./tool.ts";
