import { sha256 as portableSha256 } from "@noble/hashes/sha2.js";
import { encodeUtf8, toHex } from "./bytes.ts";

/** Node's own cryptography where there is one. It is not imported, so that a browser needs no stand-in. */
export const nodeCrypto = globalThis.process?.getBuiltinModule?.("node:crypto");

export function sha256(bytes: Uint8Array): Uint8Array {
  if (!nodeCrypto) return portableSha256(bytes);
  const digest = nodeCrypto.hash("sha256", bytes, "buffer");
  return new Uint8Array(digest.buffer, digest.byteOffset, digest.length);
}

export function sha256Hex(bytes: Uint8Array): string {
  return nodeCrypto ? nodeCrypto.hash("sha256", bytes, "hex") : toHex(portableSha256(bytes));
}

/** The digest as eight little-endian words. Node makes a short string in a third of the time that a buffer takes. */
export function sha256Words(bytes: Uint8Array): number[] {
  if (!nodeCrypto) {
    const digest = new DataView(portableSha256(bytes).buffer);
    return Array.from({ length: 8 }, (_, index) => digest.getInt32(4 * index, true));
  }
  const text = nodeCrypto.hash("sha256", bytes, "ucs2" as "binary");
  return [at(text, 0), at(text, 2), at(text, 4), at(text, 6), at(text, 8), at(text, 10), at(text, 12), at(text, 14)];
}

/** The word that two characters make. */
function at(text: string, index: number): number {
  return text.charCodeAt(index) | (text.charCodeAt(index + 1) << 16);
}

/** Of the text in UTF-8. */
export function sha256HexOfText(text: string): string {
  return nodeCrypto ? nodeCrypto.hash("sha256", text, "hex") : sha256Hex(encodeUtf8(text));
}
