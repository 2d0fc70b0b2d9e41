import { sha256 as portableSha256 } from "@noble/hashes/sha2.js";
import { encodeUtf8, toByteString, toHex } from "./bytes.ts";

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

/** The digest with one character for each byte. For short inputs Node gives this in half the time of a buffer. */
export function sha256ByteString(bytes: Uint8Array): string {
  return nodeCrypto ? nodeCrypto.hash("sha256", bytes, "binary") : toByteString(portableSha256(bytes));
}

/** Of the text in UTF-8. */
export function sha256HexOfText(text: string): string {
  return nodeCrypto ? nodeCrypto.hash("sha256", text, "hex") : sha256Hex(encodeUtf8(text));
}
