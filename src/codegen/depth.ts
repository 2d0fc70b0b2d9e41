// The depth word, which each translated function hands to those that it calls. It holds two counters, so that one
// addition and one test serve both: the Wasm call depth, and the JavaScript stack in use. Each starts as far below its
// own overflow bit as its limit allows.

const COUNTER_BITS = 14;
const COUNTER_MAXIMUM = (1 << COUNTER_BITS) - 1;
const STACK_SHIFT = COUNTER_BITS + 1;
const STACK_UNIT_BYTES = 64;

export const TOO_MANY_CALLS = 1 << COUNTER_BITS;
export const OVERFLOWS = TOO_MANY_CALLS | (TOO_MANY_CALLS << STACK_SHIFT);

/** Kept back for one translation at the deepest point: our own recursion, V8's parser, and the host's functions. */
const RESERVED_BYTES = 150 * 1024;
/** Of the rest, half is left to the embedder's own calls. */
const SHARE = 0.5;
/** The least that V8 takes for a frame. */
const SMALLEST_FRAME_BYTES = 56;

export function depthWord(callDepthLimit: number, stackBytes: number): number {
  const stackUnits = Math.min(Math.floor(stackBytes / STACK_UNIT_BYTES), COUNTER_MAXIMUM);
  return ((COUNTER_MAXIMUM - stackUnits) << STACK_SHIFT) | (COUNTER_MAXIMUM - callDepthLimit);
}

/** What one frame adds to the word. */
export function depthStep(callDepth: number, stackBytes: number): number {
  const stackUnits = Math.min(Math.ceil(stackBytes / STACK_UNIT_BYTES), COUNTER_MAXIMUM + 1);
  return (stackUnits << STACK_SHIFT) | Math.min(callDepth, COUNTER_MAXIMUM + 1);
}

export function callsLeft(word: number): number {
  return COUNTER_MAXIMUM - (word & COUNTER_MAXIMUM);
}

export function stackBytesLeft(word: number): number {
  return (COUNTER_MAXIMUM - (word >> STACK_SHIFT)) * STACK_UNIT_BYTES;
}

/** Generators take no stack, so they count only calls. */
export function withoutStack(word: number): number {
  return word & COUNTER_MAXIMUM;
}

/** A generous guess at a frame: V8 has a slot for each variable, and more for operands and inlined callees. */
export function frameBytes(words: number): number {
  return 320 + 16 * words;
}

/** How much stack translated code may take. It is measured, since `--stack-size`, threads and browsers all differ. */
export function measureStackBudget(): number {
  let frames = 0;
  const descend = (): number => (++frames < 20_000 ? descend() + 1 : 0);
  try {
    descend();
  } catch {
    // Reaching the end of the stack is the measurement.
  }
  return Math.max(0, (frames * SMALLEST_FRAME_BYTES - RESERVED_BYTES) * SHARE);
}
