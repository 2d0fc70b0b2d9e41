// Edits whole sections of a module that a linker has just written, and leaves the bytes of the others as they are.
import { concatBytes, encodeUtf8 } from "../../../common/bytes.ts";

const HEADER_BYTES = 8;
const CUSTOM = 0;

/** `change` gives a section's new contents, or undefined to drop it. */
export function rewriteSections(
  wasm: Uint8Array,
  change: (id: number, contents: Uint8Array) => Uint8Array | undefined,
): Uint8Array {
  const parts = [wasm.subarray(0, HEADER_BYTES)];
  for (let at = HEADER_BYTES; at < wasm.length;) {
    const start = at++;
    let size = 0;
    for (let scale = 1, more = true; more; scale *= 0x80) {
      size += (wasm[at] & 0x7f) * scale;
      more = wasm[at++] >= 0x80;
    }
    const contents = wasm.subarray(at, (at += size));
    const changed = change(wasm[start], contents);
    if (changed === contents) parts.push(wasm.subarray(start, at));
    else if (changed) parts.push(Uint8Array.of(wasm[start]), sized(changed));
  }
  return concatBytes(parts);
}

export function withoutCustomSections(wasm: Uint8Array): Uint8Array {
  return rewriteSections(wasm, (id, contents) => (id === CUSTOM ? undefined : contents));
}

export function customSection(name: string, contents: Uint8Array): Uint8Array {
  return concatBytes([Uint8Array.of(CUSTOM), sized(concatBytes([sized(encodeUtf8(name)), contents]))]);
}

function sized(contents: Uint8Array): Uint8Array {
  const digits: number[] = [];
  let rest = contents.length;
  for (; rest >= 0x80; rest >>>= 7) digits.push((rest & 0x7f) | 0x80);
  return concatBytes([Uint8Array.of(...digits, rest), contents]);
}
