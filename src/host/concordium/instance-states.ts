import { concatBytes, NO_BYTES } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { sha256Hex } from "../../common/hash.ts";
import { BYTES_CODEC, type State, type Table, type TableDefinition } from "../../state/index.ts";
import { bigEndian32 } from "./binary.ts";
import { LARGEST_V0_STATE } from "./imports/index.ts";
import { Freeze, Generation, readStateFile, recomputeHash, TrieStore, writeStateFile } from "./trie/index.ts";

const BYTE_STATES: TableDefinition<Uint8Array> = { name: "concordium-v0-states", codec: BYTES_CODEC };

/** The states of instances, as seen from outside a transaction. A V0 state is one value, under the empty key. */
export class InstanceStates {
  readonly byteStates: Table<Uint8Array>;

  constructor(private readonly state: State) {
    this.byteStates = state.table(BYTE_STATES);
  }

  hash(address: string): string {
    const trieHash = TrieStore.hashOf(this.state, address);
    if (trieHash !== undefined) return trieHash;
    const bytes = this.byteStates.get(address) as Uint8Array;
    return sha256Hex(concatBytes([bigEndian32(bytes.length), bytes]));
  }

  recomputeHash(address: string): string {
    return this.byteStates.get(address) ? this.hash(address) : recomputeHash(this.trieOf(address));
  }

  entries(address: string, prefix: Uint8Array): Iterable<[key: Uint8Array, value: Uint8Array]> {
    const bytes = this.byteStates.get(address);
    if (!bytes) return this.trieOf(address).entries(prefix);
    return prefix.length === 0 ? [[NO_BYTES, bytes]] : [];
  }

  value(address: string, key: Uint8Array): Uint8Array | undefined {
    const bytes = this.byteStates.get(address);
    if (!bytes) return new Generation(this.trieOf(address)).lookup(key, 0, key.length)?.finish();
    return key.length === 0 ? bytes : undefined;
  }

  setValue(address: string, key: Uint8Array, value: Uint8Array | undefined): void {
    if (this.byteStates.get(address)) {
      if (key.length > 0) throw new InputError("a V0 state is one value, under the empty key");
      return this.import(address, new Uint8Array(value ?? NO_BYTES));
    }
    const generation = new Generation(this.trieOf(address));
    if (value) generation.create(key, 0, key.length).append(value);
    else generation.delete(key, 0, key.length);
    new Freeze(generation).save();
  }

  export(address: string): Uint8Array {
    const bytes = this.byteStates.get(address);
    return bytes ? new Uint8Array(bytes) : writeStateFile(this.trieOf(address));
  }

  import(address: string, file: Uint8Array): void {
    if (!this.byteStates.get(address)) return readStateFile(this.trieOf(address), file);
    if (file.length > LARGEST_V0_STATE) {
      throw new InputError(`a V0 state has at most ${LARGEST_V0_STATE} bytes, and this has ${file.length}`);
    }
    this.byteStates.set(address, file);
  }

  private trieOf(address: string): TrieStore {
    return new TrieStore(this.state, address);
  }
}
