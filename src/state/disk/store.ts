import path from "node:path";
import type { Transaction } from "lmdb";
import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/text.ts";
import type { StateAdapter, StateChange } from "../adapter.ts";
import { isArchive } from "../table.ts";
import { openEnvironment, type Environment } from "./environment.ts";
import { damaged, explained, storeError } from "./errors.ts";
import { checkFile } from "./file-check.ts";
import { checkRoomForLocks, fileIn, holdsStore, prepareFolder, publishDraft, removeDraft } from "./folder.ts";
import { FIRST_ROW_KEY, FORMAT, FORMAT_KEY, labelOf, rangesOf, rangesWithout } from "./records.ts";
import { recordKey, recordValue, valueOf, type KeyRange, type StoredRow } from "./records.ts";
import { lockForWriting } from "./writer-lock.ts";

export type { StoredRow };

/** How the names of archives start. */
const ARCHIVE_PREFIX = "archive-";
/** Those of this thread. LMDB opens a file once for a process, and if that was for reading, nobody can write it. */
const openStores = new Set<DiskStore>();

/** State in a folder, on LMDB. A write is on disk when it returns. Methods throw InputError for any fault of the store. */
export class DiskStore implements StateAdapter {
  private opened: Environment | undefined;
  /** The folder's path, whatever the working directory becomes. */
  readonly location: string;
  /** Without a transaction, reads see the last write. */
  private readonly view: { transaction?: Transaction } = {};
  private readonly barsWriters: boolean;

  private constructor(
    readonly folder: string,
    environment: Environment,
    private readonly unlock?: () => void,
  ) {
    this.opened = environment;
    this.location = path.resolve(folder);
    this.barsWriters = DiskStore.openAt(folder)?.barsWriters ?? !unlock;
    openStores.add(this);
  }

  /** Opens the store for its one writer, and makes it if the folder is new or empty. */
  static open(folder: string): DiskStore {
    if (typeof folder !== "string" || folder === "") throw new InputError("db must be the path of a folder");
    if (DiskStore.openAt(folder)?.barsWriters) {
      throw storeError(folder, "is being copied or read by this process. Open it before that starts, or after it ends");
    }
    let unlock: (() => void) | undefined;
    try {
      if (!holdsStore(folder)) prepareFolder(folder);
      checkRoomForLocks(folder);
      unlock = lockForWriting(folder, fileIn(folder, "writer"));
      if (!holdsStore(folder)) create(folder);
      return new DiskStore(folder, openChecked(folder, false), unlock);
    } catch (error) {
      unlock?.();
      throw explained(folder, error);
    }
  }

  /** Opens the store as it is at this moment, even while it is written. Until `close`, its writer cannot reuse space. */
  static read(folder: string): DiskStore {
    if (!holdsStore(folder)) throw storeError(folder, "is not a Tollway store: it has no state.mdb");
    try {
      const store = new DiskStore(folder, openChecked(folder, true));
      store.view.transaction = store.environment.useReadTransaction();
      return store;
    } catch (error) {
      throw explained(folder, error);
    }
  }

  /** For another thread of the writer's process. It sees writes up to its last `catchUp`, and maybe later ones. */
  static follow(folder: string): DiskStore {
    return new DiskStore(folder, openEnvironment(fileIn(folder, "state"), true));
  }

  private static openAt(folder: string): DiskStore | undefined {
    const location = path.resolve(folder);
    return [...openStores].find((store) => store.location === location);
  }

  catchUp(): void {
    this.environment.resetReadTxn();
  }

  get(table: string, key: string): Uint8Array | undefined {
    const storedKey = recordKey(table, key);
    try {
      const record = (this.environment as FastReader).getBinaryFast(storedKey, this.view);
      return record && (valueOf(storedKey, record) ?? this.failChecksum({ table, key }));
    } catch (error) {
      throw explained(this.folder, error);
    }
  }

  *keys(table: string): Generator<string> {
    for (const range of rangesOf(table)) for (const { key } of this.scan(range)) yield key;
  }

  /** Every row, in an order that follows from tables and keys alone. Archives are among them. */
  rows(): Generator<StoredRow> {
    return this.scan({ start: FIRST_ROW_KEY });
  }

  /** The state proper. Archives grow for ever, so they are stepped over, and not read. */
  *stateRows(): Generator<StoredRow> {
    for (const range of rangesWithout(ARCHIVE_PREFIX)) {
      for (const row of this.scan(range)) if (!isArchive(row.table)) yield row;
    }
  }

  write(changes: readonly StateChange[]): void {
    const { environment } = this;
    if (!this.unlock) throw storeError(this.folder, "is open for reading only");
    try {
      // A reader that was killed would keep the space of its moment from being used again.
      environment.readerCheck();
      environment.transactionSync(() => {
        for (const { table, key, value } of changes) {
          const storedKey = recordKey(table, key);
          if (value === undefined) environment.removeSync(storedKey);
          else environment.putSync(storedKey, recordValue(storedKey, table, key, value));
        }
      });
    } catch (error) {
      throw explained(this.folder, error);
    }
  }

  /** Makes a store in a new or empty folder, with the rows of one moment and no free pages. */
  async copyTo(target: string): Promise<void> {
    let unlock: (() => void) | undefined;
    try {
      if (holdsStore(target)) throw storeError(target, "holds a store already. Name a new or empty folder");
      prepareFolder(target);
      checkRoomForLocks(target);
      unlock = lockForWriting(target, fileIn(target, "writer"));
      removeDraft(target);
      await this.environment.backup(fileIn(target, "draft"), true);
      publishDraft(target);
    } catch (error) {
      if (unlock) removeDraft(target);
      throw explained(target, error);
    } finally {
      unlock?.();
    }
  }

  close(): void {
    if (!this.opened) return;
    this.view.transaction?.done();
    void this.opened.close();
    this.opened = undefined;
    openStores.delete(this);
    this.unlock?.();
  }

  private get environment(): Environment {
    if (this.opened) return this.opened;
    throw storeError(this.folder, "has been closed");
  }

  private *scan(range: KeyRange): Generator<StoredRow> {
    try {
      for (const { key: storedKey, value: record } of this.environment.getRange({ ...range, ...this.view })) {
        const label = labelOf(storedKey, record);
        yield { ...label, value: valueOf(storedKey, record) ?? this.failChecksum(label) };
      }
    } catch (error) {
      throw explained(this.folder, error);
    }
  }

  private failChecksum({ table, key }: { table: string; key: string }): never {
    throw damaged(this.folder, `row ${quote(key)} of table ${quote(table)} does not match its checksum`);
  }
}

/** The package's types leave out the options. The next read overwrites the result. */
interface FastReader {
  getBinaryFast(key: Uint8Array, options: object): Uint8Array | undefined;
}

function create(folder: string): void {
  removeDraft(folder);
  const environment = openEnvironment(fileIn(folder, "draft"));
  try {
    const version = Buffer.alloc(4);
    version.writeUInt32LE(FORMAT);
    environment.putSync(FORMAT_KEY, version);
  } finally {
    void environment.close();
  }
  publishDraft(folder);
}

function openChecked(folder: string, readOnly: boolean): Environment {
  checkFile(folder, fileIn(folder, "state"));
  const environment = openEnvironment(fileIn(folder, "state"), readOnly);
  const stored = environment.getBinary(FORMAT_KEY);
  const format = stored?.length === 4 ? stored.readUInt32LE() : 0;
  if (format === FORMAT) return environment;
  void environment.close();
  if (format < FORMAT) throw storeError(folder, "is not a Tollway store: its file is another program's");
  throw storeError(
    folder,
    `has format ${format}, from a newer Tollway. This one reads format ${FORMAT}, so upgrade it`,
    "newer-format",
  );
}
