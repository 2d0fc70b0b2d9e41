const WORD = 2 ** 32;

/** Repeatable random choices, the same on every JavaScript engine. Not for keys. */
export class Random {
  private state: number;

  /** `seed` is a whole number. */
  constructor(seed: number) {
    this.state = mix(seed ^ mix(Math.floor(seed / WORD)));
  }

  /** A whole number from 0 to `count` - 1, for a count of up to 2^32. */
  below(count: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return Math.floor((mix(this.state) / WORD) * count);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  bits(count: number): bigint {
    let value = 0n;
    for (let done = 0; done < count; done += 32) value = (value << 32n) | BigInt(this.below(WORD));
    return BigInt.asUintN(count, value);
  }
}

/** MurmurHash3's finaliser, which makes a counter look random. */
function mix(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}
