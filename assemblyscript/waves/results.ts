// Reads what an import gave, given the error code that it returned. After a failure its results are all 0.
import { error, first, second, setError, wide } from "./registers";

/** Keeps the first failure. */
export function check(code: i32): void {
  if (!error()) setError(code);
}

export function integerOf(code: i32): i64 {
  check(code);
  return wide();
}

export function flagOf(code: i32): bool {
  check(code);
  return first() != 0;
}

export function bytesOf(code: i32): Uint8Array {
  checkRange(code);
  const bytes = new Uint8Array(second());
  memory.copy(bytes.dataStart, first(), second());
  return bytes;
}

export function textOf(code: i32): string {
  checkRange(code);
  return String.UTF8.decodeUnsafe(first(), second());
}

export function utf8(text: string): Uint8Array {
  return Uint8Array.wrap(String.UTF8.encode(text));
}

/** A result that runs past the host's area has overwritten the program's own data. */
function checkRange(code: i32): void {
  check(code);
  if (first() + second() > ASC_MEMORY_BASE) unreachable();
}
