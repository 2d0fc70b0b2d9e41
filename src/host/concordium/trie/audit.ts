import { toHex } from "../../../common/bytes.ts";
import { sha256Hex } from "../../../common/hash.ts";
import { bytesOf, EMPTY_STATE_HASH, hashValue, nodeInput, withHashes } from "./hashes.ts";
import type { TrieStore } from "./store.ts";
import { LINK_WORDS, type StoredNode } from "./stored-node.ts";

/**
 * Hashes every node afresh, and gives the root's hash in hex.
 * @throws Error where a stored hash below the root is wrong.
 */
export function recomputeHash(store: TrieStore): string {
  const { root } = store.head;
  if (root === 0) return EMPTY_STATE_HASH;
  const waiting = [root];
  for (let id = waiting.pop(); id !== undefined; id = waiting.pop()) {
    const { links, value, valueHash } = withHashes(store.node(id));
    if (value && valueHash && String(valueHash) !== String(hashValue(value))) {
      throw new Error(`the value of node ${id} does not have the hash that the node states`);
    }
    for (let link = 0; link < links.length; link += LINK_WORDS) {
      if (hashAfresh(store.node(links[link])) !== toHex(bytesOf(links, link + 1))) {
        throw new Error(`node ${links[link]} does not have the hash that its parent states`);
      }
      waiting.push(links[link]);
    }
  }
  return hashAfresh(store.node(root));
}

function hashAfresh(node: StoredNode): string {
  return sha256Hex(nodeInput({ ...withHashes(node), valueHash: undefined }));
}
