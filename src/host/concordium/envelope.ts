import { concatBytes } from "../../common/bytes.ts";
import { bigEndian32 } from "./binary.ts";
import { LARGEST_MODULE, type ModuleVersion, type Protocol } from "./protocols.ts";

/** The version and the length, each a big-endian u32. */
const ENVELOPE_BYTES = 8;

/** Wasm starts with 00 61, so the bytes tell the two apart. File extensions do not. */
export function hasEnvelope(code: Uint8Array): boolean {
  return code.length >= ENVELOPE_BYTES && code[0] === 0 && code[1] === 0 && code[2] === 0;
}

export function inEnvelope(code: Uint8Array, version: ModuleVersion): Uint8Array {
  return hasEnvelope(code) ? code : concatBytes([bigEndian32(version), bigEndian32(code.length), code]);
}

export function versionOf(envelope: Uint8Array): ModuleVersion {
  return envelope[3] === 0 ? 0 : 1;
}

export function wasmOf(envelope: Uint8Array): Uint8Array {
  return envelope.subarray(ENVELOPE_BYTES);
}

/** Why the chain could not read the envelope. */
export function envelopeProblem(envelope: Uint8Array, protocol: Protocol): string | undefined {
  if (!hasEnvelope(envelope) || envelope[3] > 1) return "the module's envelope must state version 0 or 1";
  const version = versionOf(envelope);
  const stated = new DataView(envelope.buffer, envelope.byteOffset).getUint32(4);
  const length = envelope.length - ENVELOPE_BYTES;
  if (stated !== length) return `the module's envelope states ${stated} bytes of Wasm, and holds ${length}`;
  if (version === 1 && !protocol.v1Modules) {
    return `V1 modules came with protocol 4, and this is protocol ${protocol.number}. For a V0 module, give version 0`;
  }
  if (length <= LARGEST_MODULE[version]) return undefined;
  return (
    `the module has ${length} bytes, and Concordium allows ${LARGEST_MODULE[version]} for V${version}. ` +
    "Strip its custom sections, or optimise it for size"
  );
}
