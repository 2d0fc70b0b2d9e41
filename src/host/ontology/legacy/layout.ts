import { PAGE_BYTES, type Constant, type Module } from "../../../decode/index.ts";

/** Only the earlier generation of the VM has these. */
const FIRST_GENERATION_NAMES = new Set(["JsonMashal", "JsonUnmashal", "RawUnmashal", "read_message"]);

/** What the VM works out when it loads a module. It is the same for every call. */
export interface Layout {
  readonly generation: 1 | 2;
  /** The value of the imports `memoryBase` and `tableBase`. */
  readonly base: number;
  /** The blocks that the data segments make: start address to length. */
  readonly literals: ReadonlyMap<number, number>;
  /** The first block starts one byte above this. */
  readonly heapStart: number;
}

const layouts = new WeakMap<Module, Layout>();

export function layoutOf(module: Module): Layout {
  let layout = layouts.get(module);
  if (!layout) layouts.set(module, (layout = layOut(module)));
  return layout;
}

/** The only globals that a segment can read are the two bases. */
export function offsetOf(offset: Constant | undefined, base: number): number {
  return offset?.operator.name === "global.get" ? base : (offset?.index ?? 0) >>> 0;
}

function layOut(module: Module): Layout {
  const generation = module.imports.some(({ name }) => FIRST_GENERATION_NAMES.has(name)) ? 1 : 2;
  const base = generation === 1 ? 16_384 : 16;
  const literals = new Map<number, number>();
  // The VM adds up where the segments end, where one would expect it to take the highest (`VM.loadModule`).
  let sumOfEnds = 0;
  for (const { offset, start, end } of module.data) {
    const address = offsetOf(offset, base);
    enterSegment(literals, address, module.bytes.subarray(start, end));
    sumOfEnds += address + end - start;
  }
  if (generation === 2) literals.delete(0);
  const memoryBytes = (module.memories[0]?.minimum ?? 1) * PAGE_BYTES;
  const followsData = generation === 1 && module.data.length > 0;
  return {
    generation,
    base,
    literals,
    heapStart: followsData ? sumOfEnds + 1 : Math.floor((memoryBytes + sumOfEnds) / 2),
  };
}

/** Where there is a NUL, each piece counts one byte more than it has, even the piece after the last NUL. */
function enterSegment(literals: Map<number, number>, address: number, bytes: Uint8Array): void {
  let start = 0;
  for (let end = bytes.indexOf(0); end >= 0; end = bytes.indexOf(0, start)) {
    literals.set(address + start, end - start + 1);
    start = end + 1;
  }
  literals.set(address + start, start === 0 ? bytes.length : bytes.length - start + 1);
}
