import { fstatSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { DiskStore } from "./index.ts";
import { freshFolders } from "./testing/folders.ts";

vi.mock("node:fs", async (original) => {
  const fs = await original();
  return { ...fs, fstatSync: vi.fn(fs.fstatSync) };
});
const fresh = freshFolders();

test("a short file whose pages are used again while it is checked is not called damaged", () => {
  const writer = DiskStore.open(fresh());
  const write = (length) => {
    const value = length ? new Uint8Array(length).fill(0xff) : undefined;
    writer.write(Array.from({ length: 200 }, (_, key) => ({ table: "t", key: String(key), value })));
  };
  write(100);
  vi.mocked(fstatSync).mockImplementationOnce(() => {
    for (const length of [0, 1, 0, 8000, 8000]) write(length);
    return { size: 0 };
  });
  const reader = DiskStore.read(writer.folder);
  expect(reader.get("t", "0")).toHaveLength(8000);
  for (const store of [reader, writer]) store.close();
});
