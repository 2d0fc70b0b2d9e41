// A transaction can pay for tens of millions of handles, locks and iterators. They are kept in columns, not as objects.

const PAGE_BITS = 14;
const PAGE_MASK = (1 << PAGE_BITS) - 1;

/** A list in pages, so that growing never copies it. */
export class PagedList<Item> {
  length = 0;
  private readonly pages: Item[][] = [[]];

  /** Returns the item's index. */
  push(item: Item): number {
    const index = this.length++;
    if (index <= PAGE_MASK) return this.pages[0].push(item) - 1;
    if ((index & PAGE_MASK) === 0) this.pages.push(new Array<Item>(PAGE_MASK + 1));
    this.set(index, item);
    return index;
  }

  at(index: number): Item {
    return this.pages[index >> PAGE_BITS][index & PAGE_MASK];
  }

  set(index: number, item: Item): void {
    this.pages[index >> PAGE_BITS][index & PAGE_MASK] = item;
  }
}

/** Records of whole numbers, one after another, outside V8's heap. */
export class Records {
  words = new Int32Array(16);
  private used = 0;

  constructor(private readonly width: number) {}

  /** Returns the offset of a new record of zeros. It may replace `words`. */
  add(): number {
    const offset = this.used;
    this.used += this.width;
    if (this.used > this.words.length) {
      const larger = new Int32Array(2 * this.words.length);
      larger.set(this.words);
      this.words = larger;
    }
    return offset;
  }
}
