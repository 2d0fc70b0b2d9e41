import { createHash } from "node:crypto";
import * as shapes from "../src/shapes/index.ts";

/** The project's seeded generator, with the choices that only the fuzzer makes. */
export class Random extends shapes.Random {
  /** Each list of keys gives a stream of its own. */
  constructor(...keys: (number | string)[]) {
    super(createHash("sha256").update(keys.join("/")).digest().readUInt32LE());
  }

  word(): number {
    return this.below(2 ** 32) | 0;
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  chance(probability: number): boolean {
    return this.below(2 ** 32) / 2 ** 32 < probability;
  }

  list<Item>(least: number, most: number, make: (index: number) => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.between(least, most); left > 0; left--) items.push(make(items.length));
    return items;
  }
}
