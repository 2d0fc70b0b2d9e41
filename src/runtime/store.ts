import { encodeUtf8, toByteString } from "../common/bytes.ts";
import { checkBytes } from "../common/options.ts";
import { BYTES_CODEC, State, type StateAdapter, type Table, type TableDefinition } from "../state/index.ts";
import { KeptBytes } from "./kept.ts";

/** Bytes by key. A key that is text stands for its UTF-8. Values are copied on the way in and out. */
export interface KeyValueStorage {
  get(key: Uint8Array | string): Uint8Array | undefined;
  set(key: Uint8Array | string, value: Uint8Array): void;
  delete(key: Uint8Array | string): void;
}

/** The number is the version of the stored format. */
const STORAGE: TableDefinition<Uint8Array> = { name: "storage-1", codec: BYTES_CODEC };

/** A runtime's storage, changed in transactions that nest. */
export class Store {
  readonly state: State;
  private depth = 0;
  private kept = new KeptBytes();
  /** The storage as imports have it, with a bound on what one transaction writes. */
  readonly forImports = { storage: (name: string): KeyValueStorage => this.storage(name, this.kept) };

  constructor(adapter: StateAdapter | undefined) {
    this.state = new State(adapter ?? undefined);
  }

  storage(name: string, kept?: KeptBytes): KeyValueStorage {
    const table = (): Table<Uint8Array> => this.state.table(STORAGE, name);
    const write = (key: string, value: Uint8Array | undefined): void => {
      kept?.add(key.length + (value?.length ?? 0));
      this.transact(() => (value ? table().set(key, new Uint8Array(value)) : table().delete(key)));
    };
    return {
      get: (key) => table().get(rowKey(key))?.slice(),
      set: (key, value) => write(rowKey(key), checkBytes(value, "a value")),
      delete: (key) => write(rowKey(key), undefined),
    };
  }

  /** Undoes the work's changes if it throws, or if `keeps` says no. The outermost hands its changes to the adapter. */
  transact<Value>(work: () => Value, keeps: (value: Value) => boolean = () => true): Value {
    const { state } = this;
    if (this.depth > 0) return this.nest(work, keeps);
    this.kept = new KeptBytes();
    const value = state.transact(() => {
      const value = this.nest(work, keeps);
      state.commit();
      return value;
    });
    if (!state.isHeld) state.flush();
    return value;
  }

  private nest<Value>(work: () => Value, keeps: (value: Value) => boolean): Value {
    this.state.requireNoAdapterCall();
    const mark = this.state.mark();
    let isKept = false;
    this.depth++;
    try {
      const value = work();
      isKept = keeps(value);
      return value;
    } finally {
      if (!isKept) this.state.rollback(mark);
      this.depth--;
    }
  }
}

export function rowKey(key: Uint8Array | string): string {
  return toByteString(typeof key === "string" ? encodeUtf8(key) : checkBytes(key, "a key that is not text"));
}
