import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { freshFolders } from "../state/disk/testing/folders.ts";
import { ProgressLine } from "../terminal/progress.ts";
import { scratchFolder, tollway } from "./testing/tollway.ts";

const fresh = freshFolders();
const write = scratchFolder();
const COUNTER = path.join(import.meta.dirname, "../../examples/waves-counter/scenario.json");

test("a later scenario carries on from a copy of a store, and verifying tells sound from damaged", async () => {
  const [db, copy] = [fresh(), fresh()];
  expect((await tollway("run", "--db", db, "--workers", "2", COUNTER)).status).toBe(0);
  expect((await tollway("db", "copy", db, copy)).status).toBe(0);
  const step = { call: "counter", entry: "increment_1", args: { shard: "0" }, repeat: 3000 };
  const later = write("later.json", JSON.stringify({ chain: "waves", steps: [step] }));
  const file = path.join(db, "state.mdb");
  writeFileSync(file, readFileSync(file, "latin1").replaceAll("increment_1", "increment_2"), "latin1");
  const [played, damaged] = await Promise.all([
    tollway("run", "--json", "--db", copy, later),
    tollway("db", "verify", db),
  ]);
  expect(JSON.parse(played.stdout).storage).toMatchObject({ shard_0: { value: "3000" }, shard_3: { value: "2" } });
  expect(damaged).toMatchObject({ status: 1, stdout: expect.stringContaining("does not match its checksum") });
  const sound = await tollway("db", "verify", "--json", copy);
  expect([sound.status, JSON.parse(sound.stdout)]).toMatchObject([0, { chain: "waves", instances: 1, problems: [] }]);
});

test("progress shows only once work has been long, and is erased", () => {
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  const written = [];
  const steps = [
    { kind: "call", repeat: 1000 },
    { kind: "wait", repeat: 9 },
    { kind: "call", repeat: 4000 },
  ];
  const line = new ProgressLine(steps, { write: (text) => written.push(text) });
  line.note({ index: 0 }, 1);
  line.clear();
  now.mockReturnValue(2000);
  line.note({ index: 2 }, 2000);
  line.note({ index: 2 }, 2001);
  line.clear();
  now.mockRestore();
  expect(written).toEqual(["\r\x1b[Kstep 2: 3,000 of 5,000 transactions, 1,500 a second", "\r\x1b[K"]);
});
