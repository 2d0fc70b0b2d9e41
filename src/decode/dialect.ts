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

/** Every limit is inclusive. */
export interface Limits {
  readonly moduleBytes: number;
  readonly functionBytes: number;
  readonly types: number;
  /** Imported ones too. So it is for globals and tables. */
  readonly functions: number;
  readonly globals: number;
  readonly tables: number;
  readonly imports: number;
  readonly exports: number;
  /** Element segments, and likewise data segments and custom sections. */
  readonly segments: number;
  /** Items in all element segments together. */
  readonly segmentElements: number;
  /** Parameters of one type, and likewise its results. */
  readonly parameters: number;
  /** Parameters and declared locals of one function. */
  readonly locals: number;
  /** Blocks inside one another. */
  readonly nesting: number;
  /** Values on the operand stack of one function. */
  readonly stackHeight: number;
  /** Labels of one `br_table`, without the default. */
  readonly branchTargets: number;
  /** Values that a function's calls, blocks and branches pass, for each of its bytes. Keeps the work linear. */
  readonly operandsPerByte: number;
  /** Elements of all tables together, at the start and after growth. */
  readonly tableElements: number;
  /** The size that a memory may start with. */
  readonly initialMemoryPages: number;
  /** The size that a memory may grow to; at most 32,767. */
  readonly memoryPages: number;
  /** Frames on the call stack, that of the export among them; at most 16,383. */
  readonly callDepth: number;
  /** A frame counts once towards `callDepth` for each this many locals and operands, or part of it. */
  readonly slotsPerFrame: number;
}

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
