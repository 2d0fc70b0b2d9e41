import path from "node:path";
import type { Transaction } from "lmdb";
import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/text.ts";
import type { StateAdapter, StateChange, StoredRow } from "../adapter.ts";
import { isArchive } from "../table.ts";
import { openEnvironment, readersOf, type Environment } from "./environment.ts";
import { damaged, explained, storeError } from "./errors.ts";
import { checkFile } from "./file-check.ts";
import { canLock, checkRoomForLocks, fileIn, holdsStore, prepareFolder, publishDraft, removeDraft } from "./folder.ts";
import { privateCopyOf } from "./private-copy.ts";
import { FIRST_ROW_KEY, FORMAT, FORMAT_KEY, isArchiveKey, labelOf, rangesOf, stateRanges } from "./records.ts";
import { recordKey, recordValue, valueOf, type KeyRange } from "./records.ts";
import { lockForWriting } from "./writer-lock.ts";

const NAMESAKE = `another process with the id ${process.pid} has it open, which LMDB cannot tell from this one`;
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
  private removeCopy: (() => void) | undefined;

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
      if (!canLock(folder, "writer") || !canLock(folder, "state")) {
        throw storeError(folder, "cannot be written by this user. Give it write access, or work on a copy");
      }
      unlock = lockForWriting(folder, fileIn(folder, "writer"));
      if (!holdsStore(folder)) create(folder);
      checkFile(folder, fileIn(folder, "state"));
      if (DiskStore.namesakesAt(folder, false).some(({ isReading }) => isReading)) {
        throw storeError(folder, `is being read, and ${NAMESAKE}. Try again when that ends`, "store-in-use");
      }
      return new DiskStore(folder, openChecked(folder, fileIn(folder, "state"), false), unlock);
    } catch (error) {
      unlock?.();
      throw explained(folder, error);
    }
  }

  /** Opens the store as it is at this moment, even while it is written. Until `close`, its writer cannot reuse space. */
  static read(folder: string): DiskStore {
    if (!holdsStore(folder)) throw storeError(folder, "is not a Tollway store: it has no state.mdb");
    let copy: ReturnType<typeof privateCopyOf> | undefined;
    try {
      const file = fileIn(folder, "state");
      checkFile(folder, file);
      if (!canLock(folder, "state")) copy = privateCopyOf(folder, file, "this user cannot write state.mdb-lock");
      else if (DiskStore.namesakesAt(folder, true).length > 0) copy = privateCopyOf(folder, file, NAMESAKE);
      const store = new DiskStore(folder, openChecked(folder, copy?.file ?? file, true));
      store.removeCopy = copy?.remove;
      store.view.transaction = store.environment.useReadTransaction();
      return store;
    } catch (error) {
      copy?.remove();
      throw explained(folder, error);
    }
  }

  /** For another thread of the writer's process. It sees writes up to its last `catchUp`, and maybe later ones. */
  static follow(folder: string): DiskStore {
    return new DiskStore(folder, openEnvironment(fileIn(folder, "state"), true));
  }

  /** Makes a store of these rows in a new or empty folder. */
  static fill(target: string, batches: Iterable<readonly StoredRow[]>): Promise<void> {
    return makeStore(target, () => writeDraft(target, batches));
  }

  private static openAt(folder: string): DiskStore | undefined {
    const location = path.resolve(folder);
    return [...openStores].find((store) => store.location === location);
  }

  /** Processes in different containers can have one id, and only the first of them can start to read. */
  private static namesakesAt(folder: string, readOnly: boolean): { isReading: boolean }[] {
    if (DiskStore.openAt(folder)) return [];
    return readersOf(fileIn(folder, "state"), readOnly).filter(({ id }) => id === process.pid);
  }

  catchUp(): void {
    this.environment.resetReadTxn();
  }

  get(table: string, key: string): Uint8Array | undefined {
    const storedKey = recordKey(table, key);
    try {
      const record = (this.environment as FastReader).getBinaryFast(storedKey, this.view);
      if (record) return valueOf(storedKey, record) ?? this.failChecksum({ table, key });
      this.checkGap(storedKey.slice());
      return undefined;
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
    for (const range of stateRanges()) {
      for (const row of this.scan(range)) if (!isArchive(row.table)) yield row;
    }
  }

  write(changes: readonly StateChange[]): void {
    const { environment } = this;
    if (!this.unlock) throw storeError(this.folder, "is open for reading only");
    try {
      // A reader that was killed would keep the space of its moment from being used again.
      environment.readerCheck();
      writeRecords(environment, changes);
    } catch (error) {
      throw explained(this.folder, error);
    }
  }

  /** Makes a store in a new or empty folder, with the rows of one moment and no free pages. */
  copyTo(target: string): Promise<void> {
    return makeStore(target, () => this.environment.backup(fileIn(target, "draft"), true));
  }

  close(): void {
    if (!this.opened) return;
    this.view.transaction?.done();
    void this.opened.close();
    this.opened = undefined;
    openStores.delete(this);
    this.unlock?.();
    this.removeCopy?.();
  }

  private get environment(): Environment {
    if (this.opened) return this.opened;
    throw storeError(this.folder, "has been closed");
  }

  /** A record whose key has changed stays in its place, so a search that it misleads ends right beside it. */
  private checkGap(missing: Uint8Array): void {
    for (const reverse of [false, true]) {
      for (const { key, value } of this.environment.getRange({ start: missing, reverse, limit: 1, ...this.view })) {
        const order = Buffer.compare(key, missing);
        if (reverse ? order >= 0 : order <= 0) throw damaged(this.folder, "its keys are out of order");
        this.checkNeighbour(key, value, missing);
      }
    }
  }

  private checkNeighbour(storedKey: Uint8Array, record: Uint8Array, sought: Uint8Array): void {
    // A key that still starts as an archive's does can mislead no search of the state, so such damage stops none.
    if (isArchiveKey(storedKey) && !isArchiveKey(sought)) return;
    if (Buffer.compare(storedKey, FORMAT_KEY) === 0 || valueOf(storedKey, record)) return;
    this.failChecksum(labelOf(storedKey, record));
  }

  /** It checks the records on either side of the range too, since a changed key may have left it. */
  private *scan({ start, end }: KeyRange): Generator<StoredRow> {
    try {
      if (!(this.environment as FastReader).getBinaryFast(start, this.view)) this.checkGap(start);
      for (const { key: storedKey, value: record } of this.environment.getRange({ start, ...this.view })) {
        if (end && Buffer.compare(storedKey, end) >= 0) return this.checkNeighbour(storedKey, record, start);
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

/** Has `write` make a store's file in a new or empty folder, which then holds all of it or none. */
async function makeStore(target: string, write: () => unknown): Promise<void> {
  let unlock: (() => void) | undefined;
  try {
    if (holdsStore(target)) throw storeError(target, "holds a store already. Name a new or empty folder");
    prepareFolder(target);
    checkRoomForLocks(target);
    unlock = lockForWriting(target, fileIn(target, "writer"));
    removeDraft(target);
    await write();
    publishDraft(target);
  } catch (error) {
    if (unlock) removeDraft(target);
    throw explained(target, error);
  } finally {
    unlock?.();
  }
}

function writeDraft(folder: string, batches: Iterable<readonly StateChange[]>): void {
  const environment = openEnvironment(fileIn(folder, "draft"));
  try {
    const version = Buffer.alloc(4);
    version.writeUInt32LE(FORMAT);
    environment.putSync(FORMAT_KEY, version);
    for (const changes of batches) writeRecords(environment, changes);
  } finally {
    void environment.close();
  }
}

function create(folder: string): void {
  removeDraft(folder);
  writeDraft(folder, []);
  publishDraft(folder);
}

function openChecked(folder: string, file: string, readOnly: boolean): Environment {
  const environment = openEnvironment(file, readOnly);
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

function writeRecords(environment: Environment, changes: readonly StateChange[]): void {
  environment.transactionSync(() => {
    for (const { table, key, value } of changes) {
      const storedKey = recordKey(table, key);
      if (value === undefined) environment.removeSync(storedKey);
      else environment.putSync(storedKey, recordValue(storedKey, table, key, value));
    }
  });
}
