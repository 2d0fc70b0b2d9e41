// LMDB maps its file into memory, and reading past the end of a short file kills the process with SIGBUS. So the file
// is checked with plain reads first. Offsets are those of LMDB's data version 2 on a 64-bit, little-endian machine.
import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { endianness } from "node:os";
import { damaged, storeError } from "./errors.ts";

const PAGE = { flags: 18, pointersEnd: 20, body: 24 };
const META = {
  magic: 24,
  version: 28,
  pageSize: 48,
  freeRoot: 88,
  mainRoot: 136,
  lastPage: 144,
  commit: 152,
  end: 160,
};
const NODE = { flags: 4, keySize: 6, key: 8 };
const MAGIC = 0xbeefc0de;
const DATA_VERSION = 2;
const IS_BRANCH = 1;
const HAS_OVERFLOW = 1;
const NO_PAGE = 2n ** 64n - 1n;
const KNOWS_LAYOUT = endianness() === "LE" && process.arch.endsWith("64");

type Read = (position: number, length: number) => Buffer;

/** @throws InputError unless the file is LMDB's and holds every page that is in use. */
export function checkFile(folder: string, file: string): void {
  if (!KNOWS_LAYOUT) return;
  const descriptor = openSync(file, "r");
  try {
    const read = readerOf(folder, descriptor);
    const meta = newestMeta(folder, read);
    const pageSize = meta.readUInt32LE(META.pageSize);
    if (fstatSync(descriptor).size > Number(meta.readBigUInt64LE(META.lastPage)) * pageSize + pageSize - 1) return;
    // A sound file can be short too, when its last pages were freed before they were ever written.
    try {
      readUsedPages(meta, read);
    } catch (error) {
      // A writer has used these pages again meanwhile, and it checked the file when it opened it.
      if (newestMeta(folder, read).equals(meta)) throw error;
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Returns bytes that change with each write of the file. */
export function lastCommitOf(folder: string, file: string): Buffer {
  if (!KNOWS_LAYOUT) return Buffer.from(String(statSync(file, { bigint: true }).mtimeNs));
  const descriptor = openSync(file, "r");
  try {
    return newestMeta(folder, readerOf(folder, descriptor));
  } finally {
    closeSync(descriptor);
  }
}

function readerOf(folder: string, descriptor: number): Read {
  return (position, length) => {
    const bytes = Buffer.alloc(length);
    if (readSync(descriptor, bytes, 0, length, position) < length) throw damaged(folder, "its file is truncated");
    return bytes;
  };
}

function newestMeta(folder: string, read: Read): Buffer {
  const first = checkedMeta(folder, read(0, META.end));
  const pageSize = first.readUInt32LE(META.pageSize);
  const second = checkedMeta(folder, read(pageSize, pageSize));
  return second.readBigUInt64LE(META.commit) > first.readBigUInt64LE(META.commit) ? second : first;
}

function readUsedPages(meta: Buffer, read: Read): void {
  const pageSize = meta.readUInt32LE(META.pageSize);
  const roots = [META.freeRoot, META.mainRoot].map((offset) => meta.readBigUInt64LE(offset));
  const pages = new Set(roots.filter((root) => root !== NO_PAGE).map(Number));
  for (const page of pages) {
    const { branches, overflowEnds } = linksOf(read(page * pageSize, pageSize));
    for (const branch of branches) pages.add(branch);
    for (const last of overflowEnds) read((last + 1) * pageSize - 1, 1);
  }
}

function checkedMeta(folder: string, meta: Buffer): Buffer {
  const isOurs = meta.readUInt32LE(META.magic) === MAGIC && meta.readUInt16LE(META.version) === DATA_VERSION;
  const pageSize = meta.readUInt32LE(META.pageSize);
  if (isOurs && pageSize >= 256 && pageSize <= 65_536) return meta;
  throw storeError(folder, "is not a Tollway store, or is damaged: its file does not start as a store's does");
}

/** The pages below a branch, and the last page of each large value of a leaf. */
function linksOf(page: Buffer): { branches: number[]; overflowEnds: number[] } {
  const links = { branches: [] as number[], overflowEnds: [] as number[] };
  for (let pointer = 0; pointer < page.readUInt16LE(PAGE.pointersEnd); pointer += 2) {
    const node = PAGE.body + page.readUInt16LE(PAGE.body + pointer);
    if (page.readUInt16LE(PAGE.flags) & IS_BRANCH) links.branches.push(page.readUIntLE(node, 6));
    else if (page.readUInt16LE(node + NODE.flags) & HAS_OVERFLOW) {
      const start = page.readUIntLE(node + NODE.key + page.readUInt16LE(node + NODE.keySize), 6);
      links.overflowEnds.push(start + Math.floor((PAGE.body - 1 + page.readUInt32LE(node)) / page.length));
    }
  }
  return links;
}
