import { isReferenceType, type GlobalType } from "../decode/index.ts";
import { wordCount, type Word } from "./words.ts";

export class Global {
  low = 0;
  high = 0;
  reference: Word = null;
  private baselineLow = 0;
  private baselineHigh = 0;
  private baselineReference: Word = null;

  constructor(
    readonly type: GlobalType,
    words: readonly Word[],
  ) {
    this.words = words;
    this.seal();
  }

  get words(): Word[] {
    if (isReferenceType(this.type.type)) return [this.reference];
    return wordCount(this.type.type) === 2 ? [this.low, this.high] : [this.low];
  }

  set words(words: readonly Word[]) {
    if (isReferenceType(this.type.type)) {
      this.reference = words[0];
    } else {
      this.low = (words[0] as number) | 0;
      this.high = words.length > 1 ? (words[1] as number) | 0 : 0;
    }
  }

  seal(): void {
    this.baselineLow = this.low;
    this.baselineHigh = this.high;
    this.baselineReference = this.reference;
  }

  reset(): void {
    this.low = this.baselineLow;
    this.high = this.baselineHigh;
    this.reference = this.baselineReference;
  }
}

/** Gives a stand-in that adds the global to `written` whenever it is set. It is slow, and so only for rare globals. */
export function watched(global: Global, written: Set<Global>): Global {
  return new Proxy(global, {
    set(target, field, value) {
      written.add(target);
      return Reflect.set(target, field, value);
    },
  });
}
