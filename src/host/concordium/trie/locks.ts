/** One byte of one or more locked prefixes. */
export class Lock {
  /** How many locks end here, and how many end here or below. */
  ending = 0;
  passing = 0;
  firstChild: Lock | undefined = undefined;

  constructor(
    readonly byte: number,
    readonly parent: Lock | undefined,
    readonly sibling: Lock | undefined,
  ) {}

  child(byte: number): Lock | undefined {
    let child = this.firstChild;
    while (child && child.byte !== byte) child = child.sibling;
    return child;
  }

  /** Adds to the count of locks on this prefix. */
  count(change: 1 | -1): void {
    this.ending += change;
    this.passing += change;
    for (let above = this.parent; above; above = above.parent) above.passing += change;
  }
}

/** The prefixes that iterators have locked, as a tree of bytes, so that a check takes no longer than its key. */
export class Locks {
  private readonly root = new Lock(0, undefined, undefined);

  add(bytes: Uint8Array, start: number, length: number): Lock {
    let lock = this.root;
    for (let at = start; at < start + length; at++) {
      lock = lock.child(bytes[at]) ?? (lock.firstChild = new Lock(bytes[at], lock, lock.firstChild));
    }
    lock.count(1);
    return lock;
  }

  /** Takes off one lock on the same prefix, if there is any. The given one may be of another tree. */
  release(like: Lock): void {
    const bytes: number[] = [];
    for (let link = like; link.parent; link = link.parent) bytes.push(link.byte);
    const lock = bytes.reduceRight<Lock | undefined>((above, byte) => above?.child(byte), this.root);
    if (lock && lock.ending > 0) lock.count(-1);
  }

  /** Whether the key starts with a locked prefix or, if it `isPrefix` itself, a locked prefix starts with it. */
  forbid(bytes: Uint8Array, start: number, length: number, isPrefix: boolean): boolean {
    let lock: Lock | undefined = this.root;
    for (let at = start; lock && lock.passing > 0; lock = lock.child(bytes[at++])) {
      if (lock.ending > 0) return true;
      if (at === start + length) return isPrefix;
    }
    return false;
  }
}
