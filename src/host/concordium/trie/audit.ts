import { toHex } from "../../../common/bytes.ts";
import { sha256Hex } from "../../../common/hash.ts";
import { bytesOf, EMPTY_STATE_HASH, hashChildren, hashValue, nodeInput } from "./hashes.ts";
import type { TrieStore } from "./store.ts";
import { LINK_WORDS, type StoredNode } from "./stored-node.ts";

/**
 * Hashes every node afresh, and gives the root's hash in hex.
 * @throws Error where a stored hash below the root is wrong.
 */
export function recomputeHash(store: TrieStore): string {
  const { root } = store.head;
  if (root === 0) return EMPTY_STATE_HASH;
  const rootHash = hashAfresh(store.node(root));
  const waiting = [root];
  for (let id = waiting.pop(); id !== undefined; id = waiting.pop()) {
    const { links, value, valueHash } = store.node(id);
    if (value && valueHash && valueHash.join() !== hashValue(value).join())
      throw new Error(`the value of node ${id} has another hash`);
    for (let link = 0; link < links.length; link += LINK_WORDS) {
      const child = links[link];
      if (hashAfresh(store.node(child)) !== toHex(bytesOf(links, link + 1))) {
        throw new Error(`node ${child} does not have the hash that its parent states`);
      }
      waiting.push(child);
    }
  }
  return rootHash;
}

function hashAfresh(node: StoredNode): string {
  const { value, mask, links } = node;
  return sha256Hex(
    nodeInput({ ...node, valueHash: value && hashValue(value), childrenHash: hashChildren(mask, links) }),
  );
}
