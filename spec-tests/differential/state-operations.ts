import type { Random } from "../../src/shapes/random.ts";
import { times, weighted } from "./draft.ts";
import type { Operand, OperationList } from "./driver.ts";

/** Few bytes, with nibbles in common, so that keys share stems. */
const KEY_BYTES = [0x00, 0x01, 0x10, 0x11, 0xab, 0xac];
const LONG_STEM = times(40, () => 0xab);
const SIZES = [0, 1, 3, 8, 20, 64, 65, 200];

/** Adds calls of the V1 state functions to a list. None of them traps, though some use stale or made-up handles. */
export class StateOperations {
  private readonly entries: Operand[] = [];
  private readonly iterators: Operand[] = [];

  constructor(
    private readonly random: Random,
    private readonly list: OperationList,
  ) {}

  create(): void {
    this.entries.push(this.withKey("state_create_entry", 4));
    if (!this.random.oneIn(3)) this.write(this.entries[this.entries.length - 1]);
  }

  any(): void {
    const { random, list, entries, iterators } = this;
    const onIterator = iterators.length > 0 ? 2 : 0;
    weighted<unknown>(random, [
      [6, () => this.create()],
      [5, () => entries.push(this.withKey("state_lookup_entry", 3))],
      [3, () => this.withKey("state_delete_entry", 3)],
      [1, () => this.withKey("state_delete_prefix", 2)],
      [2, () => iterators.push(this.withKey("state_iterate_prefix", 2))],
      [1 + 4 * onIterator, () => entries.push(list.add("state_iterator_next", this.handle(iterators)))],
      [1 + onIterator, () => list.add("state_iterator_delete", this.handle(iterators))],
      [onIterator, () => list.add("state_iterator_key_size", this.handle(iterators))],
      [onIterator, () => this.read("state_iterator_key_read", this.handle(iterators))],
      [3, () => this.read("state_entry_read", this.handle(entries))],
      [1, () => list.add("state_entry_size", this.handle(entries))],
      [3, () => this.write(this.handle(entries))],
      [2, () => list.add("state_entry_resize", this.handle(entries), random.pick([...SIZES, 2 ** 30 + 1]))],
    ]);
  }

  private withKey(name: string, longest: number): Operand {
    const { random } = this;
    const key = [
      ...(random.oneIn(12) ? LONG_STEM : []),
      ...times(random.below(longest + 1), () => random.pick(KEY_BYTES)),
    ];
    return this.list.add(name, key, key.length);
  }

  private read(name: string, handle: Operand): void {
    this.list.add(name, handle, 0, this.random.pick(SIZES), this.offset());
    this.list.add("show", 0, 8);
  }

  private write(handle: Operand): void {
    // The list itself lies at 1024, and serves as data.
    this.list.add("state_entry_write", handle, 1024 + this.random.below(8), this.random.pick(SIZES), this.offset());
  }

  private offset(): number {
    return this.random.oneIn(3) ? this.random.pick(SIZES) : 0;
  }

  private handle(known: readonly Operand[]): Operand {
    const { random } = this;
    if (known.length > 0 && !random.oneIn(10)) return random.pick(known.slice(-4));
    return random.pick([0n, 1n, 5n, 1n << 32n, (1n << 32n) + 1n, -1n]);
  }
}
