import { sha256 as portableSha256 } from "@noble/hashes/sha2.js";
import { encodeUtf8, toHex } from "./bytes.ts";

/** Node's own cryptography where there is one. It is not imported, so that a browser needs no polyfill. */
const nodeCrypto = globalThis.process?.getBuiltinModule?.("node:crypto");

export function sha256(bytes: Uint8Array): Uint8Array {
  if (!nodeCrypto) return portableSha256(bytes);
  const digest = nodeCrypto.hash("sha256", bytes, "buffer");
  return new Uint8Array(digest.buffer, digest.byteOffset, digest.length);
}

export function sha256Hex(bytes: Uint8Array): string {
  return nodeCrypto ? nodeCrypto.hash("sha256", bytes, "hex") : toHex(portableSha256(bytes));
}

const digestWords = new Int32Array(8);

/**
 * The digest as eight little-endian words, in an array that the next call overwrites. Node makes a short string in a
 * third of the time that a buffer takes.
 */
export function sha256Words(bytes: Uint8Array): Int32Array {
  if (!nodeCrypto) {
    const digest = new DataView(portableSha256(bytes).buffer);
    for (let word = 0; word < 8; word++) digestWords[word] = digest.getInt32(4 * word, true);
    return digestWords;
  }
  const text = nodeCrypto.hash("sha256", bytes, "ucs2" as "binary");
  for (let word = 0; word < 8; word++)
    digestWords[word] = text.charCodeAt(2 * word) | (text.charCodeAt(2 * word + 1) << 16);
  return digestWords;
}

/** Of the text in UTF-8. */
export function sha256HexOfText(text: string): string {
  return nodeCrypto ? nodeCrypto.hash("sha256", text, "hex") : sha256Hex(encodeUtf8(text));
}
