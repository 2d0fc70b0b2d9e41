/** One of the ways in which a function is translated. All give the same results. */
export interface Form {
  /** Whether it is a generator, whose calls take no JavaScript stack. */
  readonly isDeep: boolean;
  /** A bit for each word of its parameters that its callers know to be zero. */
  readonly zeros: number;
  /** Set if it takes over a `PausedFrame` at this loop, in place of starting with parameters. */
  readonly loopAt?: number;
}

export const DIRECT: Form = { isDeep: false, zeros: 0 };
export const DEEP: Form = { isDeep: true, zeros: 0 };

export const MOST_NARROWED_WORDS = 16;

export function isZeroIn({ zeros }: Form, word: number): boolean {
  return word < MOST_NARROWED_WORDS && (zeros & (1 << word)) !== 0;
}
