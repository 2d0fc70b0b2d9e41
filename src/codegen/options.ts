/** Where the translator changes its ways. Results depend on none of these; tests lower them to reach the rare paths. */
export interface TranslatorOptions {
  /** Bytes of JavaScript stack that translated calls may take, before they go on as generators. */
  readonly stackBudget: number;
  /** Blocks with more than this many levels inside them become cases of a `switch` in a loop. */
  readonly maxNesting: number;
  /** A function with more locals and operands than this keeps them in an array. */
  readonly maxVariables: number;
  /** The estimated size of V8 bytecode above which a function is split into parts. */
  readonly splitAt: number;
  /** A function of up to this many bytes gets forms for callers that know halves of its arguments to be zero. */
  readonly narrowUpTo: number;
  /** After this many assignments in a row, 64-bit locals are anchored. */
  readonly anchorAfter: number;
  /** Under tiers, tells whether a function may still be interpreted when the translated one calls it. */
  readonly mayBeCold: ((functionIndex: number) => boolean) | undefined;
  /** Sees each piece of source before it runs. */
  readonly audit: ((source: string) => void) | undefined;
}

export const DEFAULT_OPTIONS: TranslatorOptions = {
  stackBudget: Infinity,
  // Parsing one level takes up to 1 kB of stack.
  maxNesting: 64,
  maxVariables: 600,
  // V8 does not optimise a function with more than 60 kB of bytecode.
  splitAt: 54_000,
  narrowUpTo: 256,
  anchorAfter: 16,
  mayBeCold: undefined,
  audit: undefined,
};
