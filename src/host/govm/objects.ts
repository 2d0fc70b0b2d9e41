import type { State, Table, TableDefinition } from "../../state/index.ts";
import { ID_BYTES } from "./identifiers.ts";
import { OwnerIndex } from "./owner-index.ts";

interface Bookkeeping {
  /** Its place among all objects of the chain; 0 for a default object. */
  readonly serial: number;
  readonly fieldCount: number;
}

/** An object's id gives its owner, and `id/name` a field's JSON text. This is what the state hash covers. */
const CONTENTS: TableDefinition<string> = { name: "govm-objects", hashed: true };
const BOOKKEEPING: TableDefinition<Bookkeeping> = { name: "govm-object-records" };
/** `id/n` gives the name of an object's nth field, so that a deletion finds them all without a scan. */
const FIELD_NAMES: TableDefinition<string> = { name: "govm-field-names" };
const OWNERS: TableDefinition<readonly string[]> = { name: "govm-owners" };
const OBJECT_COUNT: TableDefinition<number> = { name: "govm-object-count" };

export interface ObjectRow {
  readonly id: string;
  /** Absent in the row that holds the owner. */
  readonly field: string | undefined;
  readonly value: string;
}

/** The objects of one contract. Methods that change an object take the id of one that exists. */
export class Objects {
  readonly contents: Table<string>;

  constructor(
    private readonly state: State,
    private readonly contract: string,
  ) {
    this.contents = state.table(CONTENTS, contract);
  }

  get hash(): string {
    return this.state.hashOf(this.contents);
  }

  /** Undefined if there is no such object. */
  ownerOf(id: string): string | undefined {
    return this.contents.get(id);
  }

  oldestOwnedBy(owner: string): string | undefined {
    return this.owners.oldest(owner);
  }

  field(id: string, name: string): string | undefined {
    return this.contents.get(`${id}/${name}`);
  }

  fieldCount(id: string): number {
    return this.bookkeeping.get(id)?.fieldCount ?? 0;
  }

  /** Counts one more object on the chain. */
  takeSerial(): number {
    const counter = this.state.table(OBJECT_COUNT);
    const serial = (counter.get("") ?? 0) + 1;
    counter.set("", serial);
    return serial;
  }

  create(id: string, serial: number): void {
    this.contents.set(id, this.contract);
    this.bookkeeping.set(id, { serial, fieldCount: 0 });
    this.owners.add(this.contract, serial, id);
  }

  setOwner(id: string, owner: string): void {
    const { serial } = this.recordOf(id);
    this.owners.remove(this.ownerOf(id) as string, serial, id);
    this.owners.add(owner, serial, id);
    this.contents.set(id, owner);
  }

  /** A contract cannot remove a field; a test can, with undefined. Its name may then be listed twice, to no harm. */
  setField(id: string, name: string, json: string | undefined): void {
    const key = `${id}/${name}`;
    if (this.contents.get(key) === undefined) {
      const { serial, fieldCount } = this.recordOf(id);
      this.fieldNames.set(`${id}/${fieldCount}`, name);
      this.bookkeeping.set(id, { serial, fieldCount: fieldCount + 1 });
    }
    this.contents.set(key, json);
  }

  delete(id: string): void {
    const { serial, fieldCount } = this.recordOf(id);
    for (let index = 0; index < fieldCount; index++) {
      this.contents.delete(`${id}/${this.fieldNames.get(`${id}/${index}`)}`);
      this.fieldNames.delete(`${id}/${index}`);
    }
    this.owners.remove(this.ownerOf(id) as string, serial, id);
    this.bookkeeping.delete(id);
    this.contents.delete(id);
  }

  /** Each object's owner, and then its fields. It is not for use inside a transaction. */
  rows(): ObjectRow[] {
    const idLength = 2 * ID_BYTES;
    return this.contents.entries().map(([key, value]) => {
      return { id: key.slice(0, idLength), field: key.length > idLength ? key.slice(idLength + 1) : undefined, value };
    });
  }

  private recordOf(id: string): Bookkeeping {
    return this.bookkeeping.get(id) as Bookkeeping;
  }

  private get bookkeeping(): Table<Bookkeeping> {
    return this.state.table(BOOKKEEPING, this.contract);
  }

  private get fieldNames(): Table<string> {
    return this.state.table(FIELD_NAMES, this.contract);
  }

  private get owners(): OwnerIndex {
    return new OwnerIndex(this.state.table(OWNERS, this.contract));
  }
}
