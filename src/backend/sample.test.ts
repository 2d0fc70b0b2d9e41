import { expect, test } from "vitest";
import { createChain, verifyStore } from "../entry/backend.ts";
import { freshFolders } from "../state/disk/testing/folders.ts";
import { summaryOf, unpackSample } from "./testing/sample.ts";

const fresh = freshFolders();
const FILES = ["concordium", "govm", "ontology", "waves"].map((chain) => `format-1-${chain}.json.gz`);

test.each(FILES)("the stored sample %s verifies, and carries on as it did when it was written", async (file) => {
  const db = fresh();
  const { chain: name, stored, items, expected } = unpackSample(file, db);
  expect(verifyStore(db)).toMatchObject({ chain: name, height: 3, problems: [] });
  const chain = createChain({ chain: name, db });
  expect(chain.getBlock(2).transactions.map(({ receipt }) => summaryOf(receipt))).toEqual(stored);
  expect(chain.executeBlock(items).map(summaryOf)).toEqual(expected);
  await chain.close();
});
