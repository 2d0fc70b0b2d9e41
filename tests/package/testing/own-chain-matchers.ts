// A contract's tests on a chain of one's own, run by vitest beside an installed package.
import { readFileSync } from "node:fs";
import { createChain } from "tollway";
import "tollway/vitest";
import { expect, test } from "vitest";
import loadWabt from "wabt";
import pebble from "./pebble/chain.js";

const chain = createChain({ chain: pebble, accounts: { alice: { balance: 10n ** 9n } } });
const { buffer } = (await loadWabt()).parseWat("votes.wat", readFileSync("pebble/votes.wat", "utf8")).toBinary({});
chain.deploy(buffer, { as: "votes" });
chain.init("votes", { as: "town" });
const fresh = chain.snapshot();
const vote = () => chain.call("town", "vote", { args: [7] });

test("matchers read receipts, and print the trace when they fail", () => {
  expect(vote()).toEmit({ value: ["7", "1"] });
  expect(vote()).toBeRejected(2);
  expect(() => expect(vote()).toSucceed()).toThrow(/town\.vote/);
});

test("a snapshot brings the vote back", () => {
  expect(vote()).toBeRejected(2);
  chain.restore(fresh);
  expect(vote()).toSucceed();
});
