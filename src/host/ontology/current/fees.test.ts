// spec-tests/vectors/ontology holds the node's own figures. These are the parts of fees that the oracle does not show.
import { expect, test } from "vitest";
import { defineImport } from "../../../runtime/index.ts";
import { current, install, newChain, wasm } from "../testing/contracts.ts";

const WRITER = current("(call $storage_write #0 #1 #0 #1)");

test("a gas price takes the fee in ONG, also from a call that fails", () => {
  const chain = newChain({ gasPrice: 2500, accounts: { alice: { balance: 10n ** 12n } } });
  expect(chain.deploy(WRITER, { as: "code" })).toMatchObject({ chargedGas: 20_000_000, fee: 50_000_000_000n });
  chain.init("code", { as: "c" });
  expect(chain.call("c", "", { gasLimit: 3999 })).toMatchObject({ outcome: "out-of-gas", fee: 50_000_000n });
  expect(chain.view("c", "")).toMatchObject({ gas: 4000, chargedGas: undefined, fee: 0n });
  expect(chain.balanceOf("alice")).toBe(10n ** 12n - 50_050_000_000n);
});

test.each([
  [0, 4000, 20_000],
  [2048, 44_000, 60_000],
])("with %d bytes of input the least limit is %d, and a wallet should send %d", (length, limit, walletLimit) => {
  const chain = newChain();
  install(chain, "c", WRITER);
  const estimate = chain.estimate({ call: "c", entry: "", argsBytes: new Uint8Array(length) });
  expect(estimate).toMatchObject({ option: "gasLimit", used: 4000, limit, walletLimit });
});

test("a deployment has a wallet's limit too", () => {
  expect(newChain({ deployGas: 5 }).estimate({ deploy: WRITER })).toMatchObject({ limit: 0, walletLimit: 5 });
});

test.each([{ gasPrice: -1 }, { gasFactor: "ten" }, { accounts: { alice: { ont: 1_000_000_001 } } }])(
  "%j is refused",
  (options) => expect(() => newChain(options)).toThrow(/gasPrice|gasFactor|the ont of "alice"/),
);

test("an embedder's import is paid for in gas, and not in steps", () => {
  const chain = newChain({ imports: { dear: defineImport({ type: "->", gas: 9_000_000, call: () => {} }) } });
  install(chain, "c", wasm('(import "env" "dear" (func)) (func (export "invoke") (call 0))'));
  expect(chain.call("c", "")).toMatchObject({ outcome: "success", gas: 9_000_000 });
  expect(chain.call("c", "", { gasLimit: 500 })).toMatchObject({ outcome: "out-of-gas", gas: 500 });
});

test("copying is free on the node, so Tollway has a limit of its own", () => {
  const chain = newChain();
  install(chain, "c", current("(loop (call $get_input #0) (br 0))"));
  expect(chain.call("c", "", { argsBytes: new Uint8Array(65_536) }).message).toMatch(
    /copied more than Tollway's limit/,
  );
});
