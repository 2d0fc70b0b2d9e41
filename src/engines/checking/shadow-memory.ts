// The reference engine runs on a shadow of the real memory. Around a host call only written blocks are looked at.
import { BLOCK_BYTES, type Memory } from "../../machine/index.ts";

export type Extent = "whole" | "written";

export function copyToShadow(real: Memory, shadow: Memory, extent: Extent): void {
  if (shadow.pages > real.pages) {
    shadow.bytes.fill(0, real.size);
    shadow.reset();
  }
  shadow.grow(real.pages - shadow.pages);
  for (const [start, end] of ranges(real, shadow, extent)) shadow.bytes.set(real.bytes.subarray(start, end), start);
  shadow.dirty.fill(0, 0, shadow.size / BLOCK_BYTES);
}

/** The lowest address at which two memories of one size differ. */
export function firstDifference(real: Memory, shadow: Memory, extent: Extent): number | undefined {
  const [left, right] = [new Int32Array(real.bytes.buffer), new Int32Array(shadow.bytes.buffer)];
  for (const [start, end] of ranges(real, shadow, extent)) {
    for (let word = start >> 2; word < end >> 2; word++) {
      if (left[word] === right[word]) continue;
      let address = word << 2;
      while (real.bytes[address] === shadow.bytes[address]) address++;
      return address;
    }
  }
  return undefined;
}

function ranges(real: Memory, shadow: Memory, extent: Extent): [start: number, end: number][] {
  const { size } = real;
  if (extent === "whole") return [[0, size]];
  const found: [number, number][] = [];
  for (let block = 0; block < size / BLOCK_BYTES; block++) {
    if (real.dirty[block] === 0 && shadow.dirty[block] === 0) continue;
    // A mark stands for its block and the next.
    const [start, end] = [block * BLOCK_BYTES, Math.min((block + 2) * BLOCK_BYTES, size)];
    const last = found.at(-1);
    if (last && last[1] >= start) last[1] = end;
    else found.push([start, end]);
  }
  return found;
}
