import { trap } from "../machine/index.ts";

const MOST_BYTES = 256 * 1024 * 1024;
/** About what a row takes on V8's heap beside its bytes, with its entry in the journal. */
const ITEM_BYTES = 512;

/** Bounds what one transaction makes the host keep, since an embedder's prices may not. */
export class KeptBytes {
  private count = 0;

  /** Counts a write, an event or a transfer, and traps past the limit. */
  add(bytes: number): void {
    this.count += ITEM_BYTES + bytes;
    if (this.count > MOST_BYTES) trap("what the transaction writes and emits has passed Tollway's limit of 256 MiB");
  }
}
