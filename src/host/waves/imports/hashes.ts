import { keccak_256 } from "@noble/hashes/sha3.js";
import { sha256 } from "../../../common/hash.ts";
import { fastHash, secureHash, verifySignature } from "../crypto.ts";
import { WORK } from "../work.ts";
import { inEngine, inNode, type Body, type Imports } from "./define.ts";

const HASH = "bytes -> code bytes";

function hashing(hash: (bytes: Uint8Array) => Uint8Array): Body {
  return (frame, address, length) => {
    const bytes = frame.bytes(address, length);
    frame.run.spend(WORK.hash + length * WORK.hashedByte);
    return frame.giveBytes(hash(bytes));
  };
}

const verify: Body = (frame, ...words) => {
  const [message, signature, key] = [0, 2, 4].map((at) => frame.bytes(words[at], words[at + 1]));
  frame.run.spend(WORK.signature + message.length * WORK.hashedByte);
  return frame.giveWords(Number(verifySignature(message, signature, key)));
};

export const HASHES: Imports = {
  sha256: inEngine(HASH, hashing(sha256)),
  keccak256: inEngine(HASH, hashing(keccak_256)),
  blake2b256: inEngine(HASH, hashing(fastHash)),
  fast_hash: inNode(HASH, hashing(fastHash)),
  secure_hash: inNode(HASH, hashing(secureHash)),
  sig_verify: inNode("bytes bytes bytes -> code i32", verify),
};
