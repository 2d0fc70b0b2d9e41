import type { Feature, Problem } from "../../../decode/index.ts";

const without = (rustFeature: string): string =>
  `Build with the chain's own tool, or turn it off: -Ctarget-feature=-${rustFeature} for rustc (its libraries too), ` +
  `-mno-${rustFeature} for clang`;

const BY_FEATURE: Record<Feature, string> = {
  floats: "Use integers or fixed-point numbers. A dependency may bring floats in, as JSON and number formatting do",
  signExtension: without("sign-ext"),
  saturatingTruncation: without("nontrapping-fptoint"),
  multiValue: without("multivalue"),
  bulkMemory: without("bulk-memory"),
  referenceTypes: without("reference-types"),
  sharedMutableGlobals: "Do not import or export the global. Linking with --export-all exports the stack pointer",
  startFunction: "Call the set-up code at the top of each entrypoint instead",
  ownGlobalsAsOffsets: "Give the segment a constant offset",
  trailingInstructions: "Build the module again: no compiler writes this",
};

const BY_KIND: Record<Problem["kind"] | NonNullable<Problem["about"]>, string> = {
  import: "Use only the chain's own host functions, with their types, and check the version of its SDK",
  export: "Export what the chain expects, under its names and with its types",
  malformed: "Check that the file is a whole, compiled module, and build it again",
  invalid: "Build the module again with the chain's own tool, and check any tool that rewrites it",
  limit: "Bring it within the limit: optimise for size, strip debug information, or split the code",
  feature: "Build for plain Wasm 1.0: the target wasm32v1-none for rustc, -mcpu=mvp for clang",
};

export function remedyFor({ kind, feature, about, remedy }: Problem): string {
  return remedy ?? (feature ? BY_FEATURE[feature] : BY_KIND[about ?? kind]);
}
