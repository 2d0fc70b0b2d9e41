// spec-tests/vectors/ontology/node-tokens.json holds what the node's ONT and ONG answer to contracts.
import { expect, test } from "vitest";
import { current, hex, install, newChain } from "../testing/contracts.ts";

const native = (last) => last.padStart(40, "0");
const address = (value) => ({ type: "address", value });
const payment = (from, to, amount) => [address(from), address(to), { type: "int", value: amount }];
const transfer = (...fields) => [{ type: "list", value: [{ type: "struct", value: payment(...fields) }] }];

/** Its input is an address, and then the input for that. */
function withRelay() {
  const chain = newChain();
  const call = "(call $call_contract #0 #20 (i32.sub (call $input_length) #20))";
  install(
    chain,
    "relay",
    current(
      `(call $get_input #0) (drop ${call}) (call $get_call_output #0) (call $return #0 (call $call_output_length))`,
    ),
  );
  return chain;
}

test("a transaction may call ONT itself, and needs the payer's signature", () => {
  const chain = newChain({ accounts: { alice: {}, bob: { ont: 10 } } });
  const args = transfer("bob", "alice", 3);
  expect(chain.call(native("1"), "transfer", { args }).message).toMatch(/ONT needs the signature.*signers/);
  expect(chain.call(native("1"), "transfer", { args, signers: ["bob"] })).toMatchObject({
    return: true,
    chargedGas: 20_000,
    events: [{ value: ["transfer", "ATbj6z1kfbLQdyVV3d3fWxpxZJ3PggwfJL", "AKmhVXph3Li8RvQif3em2K1Yn9wqwSExuu", 3] }],
  });
  expect(chain.view(native("1"), "balanceOfV2", { args: [address("bob")] }).return).toBe("7000000000");
});

test("parts of a unit of ONG add up in the balance", () => {
  const chain = newChain({ accounts: { alice: { balance: 5 }, bob: {} } });
  const pay = () => chain.call(native("2"), "transferV2", { args: transfer("alice", "bob", 600_000_000) });
  pay();
  expect([chain.balanceOf("alice"), chain.balanceOf("bob")]).toEqual([4n, 0n]);
  pay();
  expect([chain.balanceOf("alice"), chain.balanceOf("bob")]).toEqual([3n, 1n]);
});

test.each([
  [native("7"), `0004${hex("vote")}00`, /native contract "governance", whose "vote" was called.*mock/],
  ["ab".repeat(20), `0010020000000104000000${hex("vote")}1000000000`, /NeoVM contract at (ab)+, whose "vote".*mock/],
])("a call of %s says what is missing, and a mock can answer it", (callee, input, message) => {
  const chain = withRelay();
  const call = () => chain.call("relay", "", { argsHex: callee + input });
  expect(call()).toMatchObject({ outcome: "trapped", message: expect.stringMatching(message) });
  chain.mock(callee, { vote: () => ({ return: { type: "bool", value: true } }) });
  expect(call()).toMatchObject({ outcome: "success", returnHex: "01" });
});

test.each([["bob"], [[1]], [["nobody"]], [Array.from({ length: 16 }, (_, index) => native(`${index}`))]])(
  "the signers %j are refused",
  (signers) => expect(() => withRelay().call("relay", "", { signers })).toThrow(/signers|nobody/),
);
