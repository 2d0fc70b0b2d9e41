// Builds modules that are too large or too deep for the text assembler.

/** Bytes, nested in any way. */
export type Parts = number | readonly Parts[];

export const OP = {
  block: 0x02,
  loop: 0x03,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  callIndirect: 0x11,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  i32Const: 0x41,
  i32Add: 0x6a,
  i32Sub: 0x6b,
  i32DivS: 0x6d,
};
export const I32 = 0x7f;
export const FUNCREF = 0x70;
export const NO_TYPE = 0x40;

export function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [0x80 | (value & 0x7f), ...unsigned(value >>> 7)];
}

/** For a value that is not negative. */
export function constant(value: number): number[] {
  const digits = (rest: number): number[] => (rest < 0x40 ? [rest] : [0x80 | (rest & 0x7f), ...digits(rest >>> 7)]);
  return [OP.i32Const, ...digits(value)];
}

export function times(count: number, item: Parts | ((index: number) => Parts)): Parts[] {
  return Array.from({ length: count }, (_, index) => (typeof item === "function" ? item(index) : item));
}

const flatten = (parts: readonly Parts[]): number[] => (parts as number[]).flat(Infinity);

export const vector = (items: readonly Parts[]): number[] => unsigned(items.length).concat(flatten(items));
export const sized = (parts: readonly Parts[]): number[] => vector(flatten(parts));
export const name = (text: string): number[] => vector([...new TextEncoder().encode(text)]);
export const section = (id: number, ...parts: Parts[]): number[] => [id].concat(sized(parts));

export function typeOf(parameters: number, results: number): Parts {
  return [0x60, vector(times(parameters, I32)), vector(times(results, I32))];
}

export function bodyOf(code: Parts, locals = 0): number[] {
  return sized([vector(locals > 0 ? [[unsigned(locals), I32]] : []), code, OP.end]);
}

export function moduleOf(...sections: number[][]): Uint8Array {
  return Uint8Array.from([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(...sections));
}

/** Exports `run`, from one i32 to one i32. `after` are further sections. */
export function oneFunction(code: Parts, locals = 0, ...after: number[][]): Uint8Array {
  return moduleOf(
    section(1, vector([typeOf(1, 1)])),
    section(3, vector([0])),
    section(7, vector([[name("run"), 0, 0]])),
    section(10, vector([bodyOf(code, locals)])),
    ...after,
  );
}
