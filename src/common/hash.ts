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
  const words = [0, 0, 0, 0, 0, 0, 0, 0];
  if (!nodeCrypto) {
    const digest = new DataView(portableSha256(bytes).buffer);
    return words.map((_, index) => digest.getInt32(4 * index, true));
  }
  const halves = nodeCrypto.hash("sha256", bytes, "utf16le" as "binary");
  for (let index = 0; index < 8; index++) {
    words[index] = halves.charCodeAt(2 * index) | (halves.charCodeAt(2 * index + 1) << 16);
  }
  return words;
}

/** Of the text in UTF-8. */
export function sha256HexOfText(text: string): string {
  return nodeCrypto ? nodeCrypto.hash("sha256", text, "hex") : sha256Hex(encodeUtf8(text));
}
