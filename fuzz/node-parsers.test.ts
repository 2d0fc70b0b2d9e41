import { expect, test } from "vitest";
import { fuzzNode } from "./node-parsers.ts";

test("damaged requests to a node are taken or refused, and crash nothing", async () => {
  const { counts } = await fuzzNode(1, 5000);
  expect(Object.keys(counts).sort()).toEqual(["INVALID_ARGUMENT", "NOT_FOUND", "OK", "UNIMPLEMENTED"]);
});
