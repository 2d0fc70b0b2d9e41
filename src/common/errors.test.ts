import { truncateSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { createChain, createRuntime, EngineDifference, InputError } from "../node.ts";
import { freshFolders } from "../state/disk/testing/folders.ts";

const fresh = freshFolders();
const chain = createChain({ chain: "concordium", accounts: { alice: {} } });

test.each([
  ["invalid-option", () => createChain({ chain: "waves", fuelLimt: 1 })],
  ["invalid-option", () => createChain({ chain: "concordium", euroPerEnergy: 0 })],
  ["invalid-option", () => createRuntime({ limits: { callDepth: 0 } })],
  ["invalid-option", () => chain.executeBlock([{ deploy: new Uint8Array(), verson: 1 }])],
  ["unknown-name", () => chain.balanceOf("alcie")],
  ["unknown-name", () => chain.executeBlock([{ call: "token", entry: "mint" }])],
  ["invalid-module", () => createRuntime().load(Uint8Array.of(0))],
  ["invalid-input", () => chain.deploy("module.wasm")],
])("%s is the code of %s", (code, work) => {
  expect(work).toThrow(InputError);
  expect(work).toThrow(expect.objectContaining({ code }));
});

test("a store that is in use or damaged has its code", async () => {
  const db = fresh();
  const open = () => createChain({ chain: "waves", db });
  const first = open();
  expect(open).toThrow(expect.objectContaining({ code: "store-in-use" }));
  await first.close();
  truncateSync(path.join(db, "state.mdb"), 5000);
  expect(open).toThrow(expect.objectContaining({ code: "store-damaged" }));
});

test("the classes are still made as an Error is", () => {
  expect(new InputError("no", { cause: 7 })).toMatchObject({ message: "no", cause: 7, code: "invalid-input" });
  expect(new EngineDifference("no").code).toBe("engine-difference");
});
