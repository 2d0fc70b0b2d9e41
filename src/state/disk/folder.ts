import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
} from "node:fs";
import { rmSync, statfsSync, statSync } from "node:fs";
import path from "node:path";
import { quote } from "../../common/text.ts";
import { diskFull, storeError } from "./errors.ts";

/** LMDB puts a file of locks beside each. Only `state` holds data. */
const FILES = { state: "state.mdb", draft: "draft.mdb", writer: "writer.mdb" };
/** What a store leaves before it is complete, and what file managers and Git put in an empty folder. */
const HARMLESS = /^((draft|writer)\.mdb(-lock)?|\.DS_Store|\.git(ignore|keep)|lost\+found|Thumbs\.db)$/;
/** LMDB maps its files of locks, and touching a page for which the disk has no room kills the process. */
const LEAST_FREE_BYTES = 256 * 1024;

export function fileIn(folder: string, name: keyof typeof FILES): string {
  return path.resolve(folder, FILES[name]);
}

export function holdsStore(folder: string): boolean {
  return existsSync(fileIn(folder, "state"));
}

/** Makes the folder for a new store. One that holds anything else is refused, and left as it is. */
export function prepareFolder(folder: string): void {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw storeError(folder, "is not a Tollway store: it is a file, and a store is a folder");
  }
  mkdirSync(folder, { recursive: true });
  const stranger = readdirSync(folder).find((name) => !HARMLESS.test(name));
  if (stranger !== undefined && !holdsStore(folder)) {
    throw storeError(folder, `is not a Tollway store, and holds ${quote(stranger)}. Name a new or empty folder`);
  }
}

/** Whether this user may write, or else make, the file of locks that LMDB keeps beside a file. */
export function canLock(folder: string, name: keyof typeof FILES): boolean {
  const locks = `${fileIn(folder, name)}-lock`;
  try {
    accessSync(existsSync(locks) ? locks : folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The files of locks that LMDB is about to make need a little room. */
export function checkRoomForLocks(folder: string): void {
  if ([FILES.state, FILES.writer].every((name) => existsSync(path.join(folder, `${name}-lock`)))) return;
  const { blocks, bavail, bsize } = statfsSync(folder);
  if (blocks > 0 && bavail * bsize < LEAST_FREE_BYTES) throw diskFull(folder);
}

export function removeDraft(folder: string): void {
  for (const suffix of ["", "-lock"]) rmSync(fileIn(folder, "draft") + suffix, { force: true });
}

/** A store is made under another name and then renamed, so that a crash leaves a whole one or none. */
export function publishDraft(folder: string): void {
  sync(fileIn(folder, "draft"), "r+");
  renameSync(fileIn(folder, "draft"), fileIn(folder, "state"));
  removeDraft(folder);
  if (process.platform !== "win32") sync(folder, "r");
}

function sync(file: string, flags: string): void {
  const descriptor = openSync(file, flags);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
