/** Seeded random numbers (Mulberry32). */
export class Random {
  private state = 0;

  /** Each list of keys gives a stream of its own. */
  constructor(...keys: (number | string)[]) {
    for (const character of keys.join("/")) this.state = this.word() ^ character.charCodeAt(0);
  }

  word(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return mixed ^ (mixed >>> 14);
  }

  below(bound: number): number {
    return Math.floor(((this.word() >>> 0) / 2 ** 32) * bound);
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  chance(probability: number): boolean {
    return (this.word() >>> 0) / 2 ** 32 < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  list<Item>(least: number, most: number, make: (index: number) => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.between(least, most); left > 0; left--) items.push(make(items.length));
    return items;
  }
}
