import { trap, type HostFunction, type Memory } from "../../../machine/index.ts";
import type { ConcordiumFrame } from "../frame.ts";

/**
 * Host functions by name. Each pays and checks in the order of the chain's engine, which decides what a failure costs.
 * The chain reads all their words as unsigned.
 */
export type HostFunctions<Context> = Readonly<Record<string, HostFunction<Context>>>;

/** Gives the entrypoint's name. */
export function requireReceive({ message }: ConcordiumFrame, name: string): string {
  return message.entry ?? trap(`${name} is not available in an init function`);
}

export function parameterPrice(length: number): number {
  return 10 + (length <= 1024 ? length : 1000 * length);
}

/** Copies what there is of a section of the first `size` bytes of the source, and gives its length. */
export function copySection(
  memory: Memory,
  address: number,
  length: number,
  offset: number,
  source: Uint8Array,
  size: number,
): number {
  memory.check(address, length);
  if (offset >>> 0 > size) trap(`a read starts at ${offset >>> 0}, past the end of ${size} bytes`);
  const count = Math.min(length, size - offset);
  memory.write(address, source, offset, count);
  return count;
}
