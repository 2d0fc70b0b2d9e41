import { fromByteString, toByteString } from "../../common/bytes.ts";
import type { Table } from "../../state/index.ts";
import type { World } from "../index.ts";

/** The state methods of a host that keeps each instance's state in a hashed table, under keys that are byte strings. */
export abstract class KeyValueHost {
  constructor(readonly world: World) {}

  abstract storageOf(address: string): Table<Uint8Array>;

  stateHash(address: string): string {
    return this.world.state.hashOf(this.storageOf(address));
  }

  stateEntries(address: string, prefix: Uint8Array): [Uint8Array, Uint8Array][] {
    const start = toByteString(prefix);
    const entries = this.storageOf(address).entries();
    return entries.filter(([key]) => key.startsWith(start)).map(([key, value]) => [fromByteString(key), value]);
  }

  stateValue(address: string, key: Uint8Array): Uint8Array | undefined {
    return this.storageOf(address).get(toByteString(key));
  }

  setStateValue(address: string, key: Uint8Array, value: Uint8Array | undefined): void {
    this.storageOf(address).set(toByteString(key), value && new Uint8Array(value));
  }
}
