import { mkdirSync, readdirSync, rmSync, truncateSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { Snapshots } from "./snapshots.ts";
import { replica } from "./testing/replicas.ts";

async function taken(...heights) {
  const { home } = replica();
  const folder = path.join(home, "snapshots");
  const snapshots = new Snapshots(folder);
  for (const height of heights) await snapshots.take(path.join(home, "state"), height);
  return { folder, snapshots };
}

test("the last three snapshots are kept, and a block that is replayed leaves its snapshot alone", async () => {
  const { folder } = await taken(1, 2, 3, 10, 3);
  expect(readdirSync(folder).sort()).toEqual(["1-10", "1-2", "1-3"]);
});

test("a snapshot that is unreadable, cut short or of another format is not served", async () => {
  const { folder, snapshots } = await taken(1, 2, 3);
  for (const name of ["2-4", "1-old"]) mkdirSync(path.join(folder, name));
  truncateSync(path.join(folder, "1-3/hashes"), 31);
  for (const part of ["1-2/hashes", "1-2/0"]) {
    rmSync(path.join(folder, part));
    mkdirSync(path.join(folder, part));
  }
  expect(snapshots.list().map(({ height }) => height)).toEqual([1]);
  expect([snapshots.read(2, 0), snapshots.read(9, 0)]).toEqual([undefined, undefined]);
});
