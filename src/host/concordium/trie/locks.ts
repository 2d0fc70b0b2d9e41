import { Records } from "./columns.ts";

/** A record is one byte of one or more prefixes. It counts the locks that end there, and those that end there or below. */
const [BYTE, FIRST_CHILD, SIBLING, ENDING, PASSING, WIDTH] = [0, 1, 2, 3, 4, 5];
/** The root is nobody's child, so its offset also stands for a missing one. */
const ROOT = 0;

/** The prefixes that iterators have locked, as a tree of bytes, so that a check takes no longer than its key. */
export class Locks {
  private readonly records = new Records(WIDTH);

  constructor() {
    this.records.add();
  }

  add(bytes: Uint8Array, start: number, length: number): void {
    let lock = ROOT;
    for (let at = start; at < start + length; at++) {
      this.records.words[lock + PASSING]++;
      lock = this.child(lock, bytes[at]) || this.addChild(lock, bytes[at]);
    }
    this.records.words[lock + PASSING]++;
    this.records.words[lock + ENDING]++;
  }

  /** Takes off one lock on the prefix, if there is any. */
  release(prefix: Uint8Array): void {
    const { words } = this.records;
    const passed = [ROOT];
    let lock = ROOT;
    for (const byte of prefix) {
      lock = this.child(lock, byte);
      if (lock === ROOT) return;
      passed.push(lock);
    }
    if (words[lock + ENDING] === 0) return;
    words[lock + ENDING]--;
    for (const each of passed) words[each + PASSING]--;
  }

  /** Whether the key starts with a locked prefix or, if it `isPrefix` itself, a locked prefix starts with it. */
  forbid(bytes: Uint8Array, start: number, length: number, isPrefix: boolean): boolean {
    const { words } = this.records;
    for (let lock = ROOT, at = start; words[lock + PASSING] > 0; at++) {
      if (words[lock + ENDING] > 0) return true;
      if (at === start + length) return isPrefix;
      lock = this.child(lock, bytes[at]);
      if (lock === ROOT) break;
    }
    return false;
  }

  private child(parent: number, byte: number): number {
    const { words } = this.records;
    let child = words[parent + FIRST_CHILD];
    while (child !== ROOT && words[child + BYTE] !== byte) child = words[child + SIBLING];
    return child;
  }

  private addChild(parent: number, byte: number): number {
    const child = this.records.add();
    const { words } = this.records;
    words[child + BYTE] = byte;
    words[child + SIBLING] = words[parent + FIRST_CHILD];
    return (words[parent + FIRST_CHILD] = child);
  }
}
