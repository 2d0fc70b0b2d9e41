import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { DiskStore } from "./index.ts";
import { freshFolders } from "./testing/folders.ts";

const fresh = freshFolders();

test("after a changed bit in a key, each read is right or throws", async () => {
  const [first, db] = [fresh(), fresh()];
  const keys = Array.from({ length: 300 }, (_, index) => `holder-${100 + index}`);
  const writer = DiskStore.open(first);
  writer.write(keys.map((key, index) => ({ table: "balances/", key, value: Uint8Array.of(index) })));
  await writer.copyTo(db);
  writer.close();
  const file = path.join(db, "state.mdb");
  const sound = readFileSync(file);
  const rightOrDamaged = (read, expected) => {
    try {
      return String(read()) === String(expected);
    } catch (error) {
      return error.code === "store-damaged";
    }
  };
  // A key that starts a leaf stands in the branch above it too.
  const placesOf = (key) => [...new Set([sound.indexOf(key, 0, "latin1"), sound.lastIndexOf(key, -1, "latin1")])];
  const labels = keys.map((key) => `\x01balances/\xff${key}`);
  const victims = [0, 150, 299, labels.findIndex((label) => placesOf(label).length > 1)].map((at) => labels[at]);
  for (const place of victims.flatMap(placesOf)) {
    for (const [offset, bit] of [0, 1, 9, 10, 18, 20].flatMap((at) => [1, 2, 64].map((each) => [at, each]))) {
      writeFileSync(file, sound.with(place + offset, sound[place + offset] ^ bit));
      let store;
      if (!rightOrDamaged(() => Boolean((store = DiskStore.read(db))), true)) expect.fail(`opening, at ${offset}`);
      if (!store) continue;
      const wrong = keys.filter((key, index) => !rightOrDamaged(() => store.get("balances/", key), index & 0xff));
      expect([wrong, rightOrDamaged(() => [...store.keys("balances/")], keys)], `bit ${bit} of byte ${offset}`).toEqual(
        [[], true],
      );
      store.close();
    }
  }
});
