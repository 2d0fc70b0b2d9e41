/** What a refusal calls each feature that a dialect can leave out. */
export const FEATURE_NAMES = {
  floats: "floats",
  signExtension: "sign extension",
  saturatingTruncation: "saturating truncation",
  multiValue: "multi-value",
  bulkMemory: "bulk memory",
  referenceTypes: "reference types",
  sharedMutableGlobals: "import or export of a mutable global",
  startFunction: "start function",
  // The last two are no part of Wasm 2.0, but some engines take them.
  ownGlobalsAsOffsets: "segment offset taken from one of the module's own globals",
  trailingInstructions: "instructions after the end of a function",
} as const;

export type Feature = keyof typeof FEATURE_NAMES;
export type Features = Readonly<Record<Feature, boolean>>;

/** Wasm 1.0, as recommended in 2019. */
export const WASM_1: Features = {
  floats: true,
  signExtension: false,
  saturatingTruncation: false,
  multiValue: false,
  bulkMemory: false,
  referenceTypes: false,
  sharedMutableGlobals: true,
  startFunction: true,
  ownGlobalsAsOffsets: false,
  trailingInstructions: false,
};

/** Wasm 2.0 without SIMD. */
export const WASM_2: Features = {
  ...WASM_1,
  signExtension: true,
  saturatingTruncation: true,
  multiValue: true,
  bulkMemory: true,
  referenceTypes: true,
};

/** Says how large a module may be, and how much it may use. Every limit is inclusive. */
export interface Limits {
  readonly moduleBytes: number;
  readonly functionBytes: number;
  readonly types: number;
  /** Imported functions count too, as imported globals and tables do for their limits. */
  readonly functions: number;
  readonly globals: number;
  readonly tables: number;
  readonly imports: number;
  readonly exports: number;
  /** This limits the element segments, and likewise the data segments and the custom sections. */
  readonly segments: number;
  /** This limits the items in all element segments together. */
  readonly segmentElements: number;
  /** This limits the parameters of one type, and likewise its results. */
  readonly parameters: number;
  /** This limits the parameters and declared locals of one function together. */
  readonly locals: number;
  /** Blocks may lie this deep inside one another. */
  readonly nesting: number;
  /** One function may have this many values on its operand stack. */
  readonly stackHeight: number;
  /** One `br_table` may have this many labels beside its default. */
  readonly branchTargets: number;
  /**
   * A function's calls, blocks and branches may pass this many values for each of its bytes, which keeps the work
   * linear.
   */
  readonly operandsPerByte: number;
  /** All tables together may have this many elements, at the start and after growth. */
  readonly tableElements: number;
  /** A memory may start with this many pages of 64 KiB. */
  readonly initialMemoryPages: number;
  /** A memory may grow to this many pages. It can be at most 32,767. */
  readonly memoryPages: number;
  /** The call stack may have this many frames, that of the export among them. It can be at most 16,383. */
  readonly callDepth: number;
  /** A frame counts once towards `callDepth` for each this many locals and operands, or part of it. */
  readonly slotsPerFrame: number;
}

/** A runtime or a chain of your own has these limits, unless it replaces them. docs/limits.md lists them. */
export const DEFAULT_LIMITS: Limits = {
  moduleBytes: 32 * 1024 * 1024,
  functionBytes: 4 * 1024 * 1024,
  types: 200_000,
  functions: 500_000,
  globals: 100_000,
  tables: 1_000,
  imports: 100_000,
  exports: 100_000,
  segments: 500_000,
  segmentElements: 1_000_000,
  parameters: 1_000,
  locals: 50_000,
  nesting: 400_000,
  stackHeight: 600_000,
  branchTargets: 65_536,
  operandsPerByte: 8,
  tableElements: 1_000_000,
  initialMemoryPages: 16_384,
  memoryPages: 16_384,
  callDepth: 10_000,
  slotsPerFrame: 512,
};

/** The Wasm that one engine takes. */
export interface Dialect {
  /** Who sets these rules, as a refusal names them: "this chain allows no floats". */
  readonly owner: string;
  readonly features: Features;
  readonly limits: Limits;
}
