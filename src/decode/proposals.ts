import { Finding } from "./problems.ts";

/** Byte values that only a proposal after Wasm 2.0, or SIMD, gives a meaning. */
type Claims = Readonly<Record<string, readonly number[]>>;

const OPCODES: Claims = {
  "exception handling": [0x06, 0x07, 0x08, 0x09, 0x0a, 0x18, 0x19, 0x1f],
  "tail calls": [0x12, 0x13],
  "typed function references": [0x14, 0x15, 0xd4, 0xd5, 0xd6],
  "garbage collection": [0xd3, 0xfb],
  "stack switching": [0xe0, 0xe1, 0xe2, 0xe3, 0xe4, 0xe5],
  SIMD: [0xfd],
  threads: [0xfe],
  "wide arithmetic": [0x113, 0x114, 0x115, 0x116],
};

const TYPES: Claims = {
  SIMD: [0x7b],
  "typed function references": [0x63, 0x64],
  "exception handling": [0x69, 0x74],
  "garbage collection": [0x4e, 0x4f, 0x50, 0x5e, 0x5f, 0x6a, 0x6b, 0x6c, 0x6d, 0x6e, 0x71, 0x72, 0x73],
};

const CLAIMS = {
  opcode: OPCODES,
  type: TYPES,
  "section id": { "exception handling": [13] },
  "import or export kind": { "exception handling": [4] },
  "size flag": { threads: [2, 3], "64-bit memory": [4, 5, 6, 7], "custom page sizes": [8, 9] },
} satisfies Record<string, Claims>;

export function refuseProposal(proposal: string, position: number, subject?: string): never {
  const cause = `Tollway runs Wasm 2.0 without SIMD, and this needs ${proposal}. Build the module without it`;
  throw new Finding("feature", position, cause, subject);
}

/** Refuses a value that Wasm 2.0 does not define, naming the proposal that does. */
export function refuseUnknown(what: keyof typeof CLAIMS, value: number, position: number): never {
  const written = value > 0xff ? `0xfc ${value - 0x100}` : `0x${value.toString(16).padStart(2, "0")}`;
  const claim = Object.entries<readonly number[]>(CLAIMS[what]).find(([, values]) => values.includes(value));
  if (claim) refuseProposal(claim[0], position, `${what} ${written}`);
  throw new Finding("malformed", position, `${written} is not a known ${what}`);
}
