import { ByteBuffer, copyBytes } from "../byte-buffer.ts";
import { PagedList, Records } from "./columns.ts";
import type { Generation } from "./generation.ts";
import { lowestOf, nibbleAt, nibblesOf, packedLength } from "./nibbles.ts";
import type { Entry, Node } from "./node.ts";
import type { Numbering } from "./numbering.ts";
import type { Stem } from "./stem.ts";

/** An iterator's path has `LENGTH` nibbles, at `START` in `paths`, where there is `ROOM` for so many. */
const [START, ROOM, LENGTH] = [0, 1, 2];
/** The length in nibbles of its prefix, and of the path to the top node of its subtree. */
const [PREFIX_LENGTH, TOP_LENGTH] = [3, 4];
/** How far it has got among the children of its node. */
const PROGRESS = 5;
const WIDTH = 6;
const NOT_ARRIVED = -1;

/**
 * One call's iterators, by number. Each walks the keys under a prefix in order, and its lock keeps the shape of that
 * subtree as it is. An iterator is a record outside V8's heap and one reference, its anchor.
 */
export abstract class Iterators<Anchor = unknown> {
  /** What the last `next` walked, in nibbles. */
  steps = 0;
  protected readonly records = new Records(WIDTH);
  /** That of a deleted iterator is undefined. */
  protected readonly anchors = new PagedList<Anchor | undefined>();
  /** One nibble in each byte. */
  private readonly paths = new ByteBuffer();

  static for(generation: Generation): Iterators {
    return generation.numbering ? new NumberedIterators() : new PlainIterators();
  }

  get count(): number {
    return this.anchors.length;
  }

  isDeleted(index: number): boolean {
    return this.anchors.at(index) === undefined;
  }

  /** Locks the prefix and returns the iterator's number, unless no key has the prefix. */
  open(generation: Generation, bytes: Uint8Array, start: number, length: number): number | undefined {
    const top = generation.lock(bytes, start, length);
    if (!top) return undefined;
    const record = this.records.add();
    const { words } = this.records;
    words[record + PREFIX_LENGTH] = 2 * length;
    words[record + TOP_LENGTH] = 2 * length + top.stem.length - generation.matched;
    words[record + PROGRESS] = NOT_ARRIVED;
    const at = this.extendPath(record, 2 * length);
    for (let nibble = 0; nibble < 2 * length; nibble++)
      this.paths.bytes[at + nibble] = nibbleAt(bytes, 2 * start + nibble);
    return this.anchors.push(this.anchorAt(top, generation));
  }

  next(generation: Generation, index: number): Entry | undefined {
    const record = index * WIDTH;
    const { words } = this.records;
    // The rest of the top node's stem joins the path only now, since this is the step that pays for it.
    const missing = words[record + TOP_LENGTH] - words[record + LENGTH];
    if (missing > 0) this.appendEnd(record, this.topStem(this.anchors.at(index) as Anchor), missing);
    this.steps = 0;
    return this.walk(generation, index);
  }

  /** The length in bytes of the current key, which is the prefix until the first `next`. */
  keyLength(index: number): number {
    return packedLength(this.records.words[index * WIDTH + LENGTH]);
  }

  copyKey(index: number, target: Uint8Array, at: number, offset: number, length: number): void {
    const { bytes } = this.paths;
    const start = this.records.words[index * WIDTH + START];
    const end = start + this.records.words[index * WIDTH + LENGTH];
    for (let position = start + 2 * offset; position < start + 2 * (offset + length); position += 2) {
      target[at++] = (bytes[position] << 4) | (position + 1 < end ? bytes[position + 1] : 0);
    }
  }

  key(index: number, length = this.keyLength(index)): Uint8Array {
    const key = new Uint8Array(length);
    this.copyKey(index, key, 0, 0, length);
    return key;
  }

  delete(generation: Generation, index: number): void {
    generation.release(this.key(index, this.records.words[index * WIDTH + PREFIX_LENGTH] / 2));
    this.anchors.set(index, undefined);
  }

  protected abstract anchorAt(top: Node, generation: Generation): Anchor;
  protected abstract topStem(anchor: Anchor): Stem;
  protected abstract walk(generation: Generation, index: number): Entry | undefined;

  protected enter(generation: Generation, record: number, node: Node, nibble: number): Node {
    if (!node.expanded) generation.expand(node);
    const child = generation.child(node, nibble);
    this.steps++;
    const at = this.extendPath(record, 1);
    this.paths.bytes[at] = nibble;
    this.appendEnd(record, child.stem, child.stem.length);
    return child;
  }

  private appendEnd(record: number, stem: Stem, count: number): void {
    const at = this.extendPath(record, count);
    for (let index = 0; index < count; index++) this.paths.bytes[at + index] = stem.at(stem.length - count + index);
  }

  /** Returns where the new nibbles go. A path that outgrows its room moves to the end of `paths`. */
  private extendPath(record: number, count: number): number {
    const { paths } = this;
    const { words } = this.records;
    const length = words[record + LENGTH];
    if (length + count > words[record + ROOM]) {
      const start = paths.length;
      paths.resize(start + (words[record + ROOM] = 2 * length + count));
      copyBytes(paths.bytes, start, paths.bytes, words[record + START], length);
      words[record + START] = start;
    }
    words[record + LENGTH] = length + count;
    return words[record + START] + length;
  }
}

/** The anchor is the node that the iterator is at, and its progress is the mask of the children still to come. */
class PlainIterators extends Iterators<Node> {
  protected anchorAt(top: Node): Node {
    return top;
  }

  /** Changes above the prefix may have moved the start of the stem, but the lock has kept its end. */
  protected topStem(top: Node): Stem {
    return top.stem;
  }

  protected walk(generation: Generation, index: number): Entry | undefined {
    const record = index * WIDTH;
    const { words } = this.records;
    let node = this.anchors.at(index) as Node;
    let remaining = words[record + PROGRESS];
    let entry: Entry | undefined;
    while (!entry) {
      if (remaining === NOT_ARRIVED) {
        remaining = node.mask;
        this.steps += node.stem.length;
        entry = node.entry;
      } else if (remaining !== 0) {
        node = this.enter(generation, record, node, lowestOf(remaining));
        remaining = NOT_ARRIVED;
      } else {
        if (words[record + LENGTH] === words[record + TOP_LENGTH]) break;
        const { parent, nibble, stem } = node;
        node = parent as Node;
        remaining = node.mask & (-2 << nibble);
        this.steps += 1 + stem.length;
        words[record + LENGTH] -= 1 + stem.length;
      }
    }
    this.anchors.set(index, node);
    words[record + PROGRESS] = remaining;
    return entry;
  }
}

/** A level is a node's place in the numbering, the level above it, and what to go on with there. */
const [PLACE, ABOVE, PROGRESS_ABOVE, LENGTH_ABOVE, LEVEL_WIDTH] = [0, 1, 2, 3, 4];
const NO_LEVEL = -1;

/**
 * These know their nodes only by their places, so that they can go on in a generation that is not their own. The anchor
 * is the top node's stem as it was, and the progress counts children.
 */
class NumberedIterators extends Iterators<Stem> {
  private readonly levels = new Records(LEVEL_WIDTH);
  /** The level that each iterator is at. */
  private readonly current = new Records(1);

  protected anchorAt(top: Node): Stem {
    const index = this.current.add();
    this.current.words[index] = this.addLevel(top.place, NO_LEVEL, 0, 0);
    return top.stem;
  }

  protected topStem(stem: Stem): Stem {
    return stem;
  }

  protected walk(generation: Generation, index: number): Entry | undefined {
    const record = index * WIDTH;
    const { words } = this.records;
    for (;;) {
      const level = this.current.words[index];
      const levels = this.levels.words;
      const node = (generation.numbering as Numbering).node(levels[level + PLACE]);
      if (words[record + PROGRESS] === NOT_ARRIVED) {
        words[record + PROGRESS] = 0;
        this.steps += node.stem.length;
        if (node.entry) return node.entry;
      }
      const [progress, length] = [words[record + PROGRESS], words[record + LENGTH]];
      const nibble = nibblesOf(node.mask).at(progress);
      if (nibble !== undefined) {
        const { place } = this.enter(generation, record, node, nibble);
        this.current.words[index] = this.addLevel(place, level, progress + 1, length);
        words[record + PROGRESS] = NOT_ARRIVED;
        continue;
      }
      if (levels[level + ABOVE] === NO_LEVEL) return undefined;
      this.current.words[index] = levels[level + ABOVE];
      words[record + PROGRESS] = levels[level + PROGRESS_ABOVE];
      words[record + LENGTH] = levels[level + LENGTH_ABOVE];
      this.steps += length - words[record + LENGTH];
    }
  }

  private addLevel(place: number, above: number, progress: number, length: number): number {
    const level = this.levels.add();
    const { words } = this.levels;
    words[level + PLACE] = place;
    words[level + ABOVE] = above;
    words[level + PROGRESS_ABOVE] = progress;
    words[level + LENGTH_ABOVE] = length;
    return level;
  }
}
