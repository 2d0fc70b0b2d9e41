// A contract that uses up energy, and what the tests of queries share.
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { freshFolders } from "../../../../state/disk/testing/folders.ts";
import { contract, whole } from "../messages.ts";

export const newFolder = freshFolders();
export const at = (height) => ({ height: whole(height) });
export const number = ({ value }) => Number(value);
export const HOMES = [
  ["in memory", () => undefined],
  ["with a store", newFolder],
];

/** `spin.forever` never ends. `spin.count` loops for 20,000 NRG or so, and then returns its own balance. */
const SPIN = `(module
  (import "concordium" "get_receive_self_balance" (func $balance (result i64)))
  (import "concordium" "write_output" (func $output (param i32 i32 i32) (result i32)))
  (memory 1)
  (func (export "init_spin") (param i64) (result i32) (i32.sub (memory.size) (i32.const 1)))
  (func (export "spin.forever") (param i64) (result i32) (loop (br 0)) (i32.const 0))
  (func (export "spin.count") (param i64) (result i32) (local i32)
    (loop (br_if 0 (i32.ne (local.tee 1 (i32.add (local.get 1) (i32.const 1))) (i32.const 3000000))))
    (i64.store (i32.const 0) (call $balance))
    (drop (call $output (i32.const 0) (i32.const 8) (i32.const 0)))
    (i32.const 0)))`;

export function spinScenario(...more) {
  const folder = newFolder();
  mkdirSync(folder, { recursive: true });
  const steps = [{ deploy: "spin.wat", as: "code" }, { init: "code", as: "spin", amount: 5 }, ...more];
  writeFileSync(path.join(folder, "spin.wat"), SPIN);
  const scenario = { chain: "concordium", accounts: { alice: { balance: 10 ** 12 } }, steps };
  writeFileSync(path.join(folder, "spin.json"), JSON.stringify(scenario));
  return path.join(folder, "spin.json");
}

export const spin = (entry, amount = 0) => ({
  ...{ address: contract("<0,0>"), name: { value: `spin.${entry}` } },
  ...{ amount: whole(amount), parameter: { value: new Uint8Array() } },
});
