import { expect, test } from "vitest";
import { State } from "../../state/index.ts";
import { Past } from "./past.ts";
import { Records } from "./records.ts";

const moment = (height, energy) => ({ header: { height, energy } });

test("the window of states holds 100,000,000 NRG, and never fewer than two blocks", () => {
  const past = Past.from(moment(0, 0));
  for (let height = 1; height <= 60; height++) past.add(moment(height, 2_000_000));
  expect([10, 11, 60, 61].map((height) => past.at(height)?.header.height)).toEqual([undefined, 11, 60, undefined]);
  const copy = past.copy();
  past.add(moment(61, 200_000_000));
  expect([past.oldest, copy.oldest].map(({ header }) => header.height)).toEqual([60, 11]);
});

test("a node with no store forgets its oldest blocks and statuses past 64 MiB", () => {
  const records = new Records(new State());
  const bytes = new Uint8Array(10 * 2 ** 20);
  for (let height = 0; height < 9; height++) {
    records.add({ header: { height, hash: `block ${height}`, size: 0 }, outcomes: [{ id: `item ${height}`, bytes }] });
  }
  const known = (height) => [
    records.block(height),
    records.heightOf(`block ${height}`),
    records.find(`item ${height}`),
  ];
  expect(known(2)).toEqual([undefined, undefined, undefined]);
  expect(known(3).includes(undefined)).toBe(false);
  expect(records.landmarks.get("genesis").hash).toBe("block 0");
});
