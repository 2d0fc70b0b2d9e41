import { plain } from "../../../chain/kit/index.ts";
import { gas, returnHalves } from "../../../machine/index.ts";
import type { StateAccess } from "../state-access.ts";
import type { HostFunctions } from "./define.ts";

/** All that these functions need of a context. */
export interface StateContext {
  readonly state: StateAccess;
}

const LARGEST_VALUE = 2 ** 30;
const PRICE_PER_NEW_BYTE = 100;
const PRICE_PER_STEP = 40;
/** What the two deletions return. */
const [LOCKED, ABSENT, DELETED] = [0, 1, 2];

function returnNone(): number {
  return returnHalves(-1, -1);
}

function returnError(): number {
  return returnHalves(-1, ~(1 << 30));
}

function createPrice(keyLength: number): number {
  if (keyLength <= 64) return 128 + 108 * keyLength;
  return 128 + 8 * keyLength + Math.floor((25 * keyLength * keyLength) / 16);
}

function available(size: number, length: number, offset: number): number {
  return offset >>> 0 >= size ? 0 : Math.min(length, size - offset);
}

export const STATE_FUNCTIONS: HostFunctions<StateContext> = {
  state_lookup_entry: plain("i32 i32 -> i64", ({ memory, context: { state } }, address, length) => {
    gas.charge(120 + 20 * (length >>> 0));
    memory.check(address, length);
    const entry = state.generation.lookup(memory.bytes, address, length);
    if (!entry) return returnNone();
    if (state.log?.lacksKey(entry)) state.log.found(entry, memory.read(address, length));
    return state.returnEntry(entry);
  }),

  state_create_entry: plain("i32 i32 -> i64", ({ memory, context: { state } }, address, length) => {
    gas.charge(createPrice(length >>> 0));
    memory.check(address, length);
    state.changed = true;
    if (state.generation.isLocked(memory.bytes, address, length, false)) return returnNone();
    const entry = state.generation.create(memory.bytes, address, length);
    if (state.log?.lacksKey(entry)) state.log.found(entry, memory.read(address, length));
    state.log?.wrote(entry);
    return state.returnCreated(entry);
  }),

  state_delete_entry: plain("i32 i32 -> i32", ({ memory, context: { state } }, address, length) => {
    gas.charge(120 + 20 * (length >>> 0));
    memory.check(address, length);
    state.changed = true;
    if (state.generation.isLocked(memory.bytes, address, length, false)) return LOCKED;
    if (!state.generation.delete(memory.bytes, address, length)) return ABSENT;
    state.log?.deleted(memory.read(address, length));
    return DELETED;
  }),

  state_delete_prefix: plain("i32 i32 -> i32", ({ memory, context: { state } }, address, length) => {
    memory.check(address, length);
    gas.charge(10 * length);
    state.changed = true;
    if (state.generation.isLocked(memory.bytes, address, length, true)) return LOCKED;
    const steps = state.generation.deletePrefix(memory.bytes, address, length);
    if (steps === 0) return ABSENT;
    gas.charge(PRICE_PER_STEP * steps);
    state.log?.deletedPrefix(memory.read(address, length));
    return DELETED;
  }),

  state_iterate_prefix: plain("i32 i32 -> i64", ({ memory, context: { state } }, address, length) => {
    memory.check(address, length);
    gas.charge(80 + 100 * length);
    const index = state.iterators.open(state.generation, memory.bytes, address, length);
    return index === undefined ? returnNone() : state.returnIterator(index);
  }),

  state_iterator_next: plain("i64 -> i64", ({ context: { state } }, index, epoch) => {
    gas.charge(32);
    if (!state.hasIterator(index, epoch)) return returnError();
    const { iterators } = state;
    const entry = iterators.next(state.generation, index);
    gas.charge(PRICE_PER_STEP * iterators.steps);
    if (!entry) return returnNone();
    if (state.log?.lacksKey(entry)) state.log.found(entry, iterators.key(index));
    return state.returnEntry(entry);
  }),

  state_iterator_delete: plain("i64 -> i32", ({ context: { state } }, index, epoch) => {
    gas.charge(10);
    if (!state.hasIterator(index, epoch)) return state.knowsIterator(index, epoch) ? 0 : -1;
    gas.charge(32 + 32 * state.iterators.keyLength(index));
    state.iterators.delete(state.generation, index);
    return 1;
  }),

  state_iterator_key_size: plain("i64 -> i32", ({ context: { state } }, index, epoch) => {
    gas.charge(10);
    return state.hasIterator(index, epoch) ? state.iterators.keyLength(index) : -1;
  }),

  state_iterator_key_read: plain(
    "i64 i32 i32 i32 -> i32",
    ({ memory, context: { state } }, index, epoch, address, length, offset) => {
      gas.charge(10 + (length >>> 0));
      memory.check(address, length);
      if (!state.hasIterator(index, epoch)) return -1;
      const count = available(state.iterators.keyLength(index), length, offset);
      memory.claim(address, count);
      state.iterators.copyKey(index, memory.bytes, address, offset, count);
      return count;
    },
  ),

  state_entry_read: plain("i64 i32 i32 i32 -> i32", ({ memory, context }, index, epoch, address, length, offset) => {
    gas.charge(32 + (length >>> 3));
    memory.check(address, length);
    const entry = context.state.entry(index, epoch);
    if (!entry?.alive) return -1;
    const count = available(entry.length, length, offset);
    memory.write(address, entry.bytes, offset, count);
    return count;
  }),

  state_entry_size: plain("i64 -> i32", ({ context: { state } }, index, epoch) => {
    gas.charge(32);
    const entry = state.entry(index, epoch);
    return entry?.alive ? entry.length : -1;
  }),

  state_entry_write: plain("i64 i32 i32 i32 -> i32", ({ memory, context }, index, epoch, address, length, offset) => {
    const { state } = context;
    gas.charge(32 + (length >>> 3));
    memory.check(address, length);
    state.changed = true;
    const entry = state.entry(index, epoch);
    if (!entry?.alive) return -1;
    const size = entry.length;
    if (!entry.owned) gas.charge(PRICE_PER_NEW_BYTE * size);
    state.log?.wrote(entry);
    if (offset >>> 0 > size) {
      entry.resize(size);
      return 0;
    }
    const count = Math.min(length, LARGEST_VALUE - offset);
    if (offset + count > size) gas.charge(PRICE_PER_NEW_BYTE * (offset + count - size));
    entry.write(offset, memory.bytes, address, count);
    return count;
  }),

  state_entry_resize: plain("i64 i32 -> i32", ({ context: { state } }, index, epoch, length) => {
    gas.charge(10);
    state.changed = true;
    const entry = state.entry(index, epoch);
    if (!entry) return -1;
    if (length >>> 0 > LARGEST_VALUE) return 0;
    if (!entry.alive) return -1;
    gas.charge(PRICE_PER_NEW_BYTE * (entry.owned ? Math.max(0, length - entry.length) : length));
    state.log?.wrote(entry);
    entry.resize(length);
    return 1;
  }),
};
