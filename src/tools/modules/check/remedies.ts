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

const BY_MESSAGE: readonly (readonly [RegExp, string])[] = [
  [/deploy the module with version/, "Name the version that it fits, as with --set version=0"],
  [/debug_print/, "Build without debug output before you deploy"],
  [/report_error|concordium_test/, "This is a build of unit tests. Run it with `tollway test`"],
  [/\bimport/, "Use only the chain's own host functions, with their types, and check the version of its SDK"],
  [/\bexport|_constructor/, "Export what the chain expects, under its names and with its types"],
];

const BY_KIND: Record<Problem["kind"], string> = {
  malformed: "Check that the file is a whole, compiled module, and build it again",
  invalid: "Build the module again with the chain's own tool, and check any tool that rewrites it",
  limit: "Bring it within the limit: optimise for size, strip debug information, or split the code",
  feature: "Build for plain Wasm 1.0: the target wasm32v1-none for rustc, -mcpu=mvp for clang",
};

export function remedyFor({ kind, feature, message }: Problem): string {
  if (feature) return BY_FEATURE[feature];
  const known = kind === "invalid" ? BY_MESSAGE.find(([pattern]) => pattern.test(message)) : undefined;
  return known?.[1] ?? BY_KIND[kind];
}
