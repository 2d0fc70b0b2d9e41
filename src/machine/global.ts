import { isReferenceType, type GlobalType } from "../decode/index.ts";
import { wordCount, type Word } from "./words.ts";

export class Global {
  low = 0;
  high = 0;
  reference: Word = null;
  private baseline: readonly Word[];

  constructor(
    readonly type: GlobalType,
    words: readonly Word[],
  ) {
    this.baseline = words;
    this.reset();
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
    this.baseline = this.words;
  }

  reset(): void {
    this.words = this.baseline;
  }
}
