import { readFileSync } from "node:fs";
import { createChain } from "tollway";
import "tollway/vitest";
import { beforeEach, expect, test } from "vitest";
import { VouchersContract, type VouchersPermitArgs } from "./vouchers.ts";

const chain = createChain({
  chain: "concordium",
  time: Date.UTC(2030, 0, 1),
  accounts: {
    sponsor: 10n ** 9n,
    alice: { keys: true },
    // Two of the club's three keys must sign.
    club: { keys: { credentials: { 0: { threshold: 2, keys: { 0: true, 1: true, 2: true } } } } },
  },
});
chain.deploy(readFileSync(new URL("permit.wasm.v1", import.meta.url)), { as: "code" });
const vouchers = VouchersContract.init(chain, "code", { args: { to: "alice", count: 10 } });
const start = chain.snapshot();
beforeEach(() => chain.restore(start));

/** The signer agrees to give vouchers away. The sponsor, as the first account, is the one who sends it. */
function permit(signer: string, to: string, count: number, keys?: [number, number][]): VouchersPermitArgs {
  const message = {
    contract_address: vouchers.instance,
    nonce: 0,
    timestamp: new Date("2030-01-02"),
    entry_point: "give",
    payload: vouchers.encode("give", { to, count }),
  };
  const signature = chain.sign(signer, vouchers.encodeField("permit", "message", message), { keys });
  return { signature, signer, message };
}

test("a holder with no coins gives vouchers away, once", () => {
  const args = permit("alice", "club", 3);
  expect(vouchers.call("permit", { args })).toEmit(
    { value: { Given: { from: "alice", gift: { to: "club", count: 3 } } } },
    { value: { Nonce: { account: "alice", nonce: 0 } } },
  );
  expect(vouchers.view("countOf", { args: "club" }).return).toBe(3);
  expect(vouchers.call("permit", { args })).toBeRejected({ error: { WrongNonce: [] } });
});

test("a signature holds for its own message and signer only", () => {
  const { message, signature } = permit("alice", "club", 3);
  const greedy = { ...message, payload: vouchers.encode("give", { to: "sponsor", count: 10 }) };
  const wrong = { error: { WrongSignature: [] } };
  expect(vouchers.call("permit", { args: { signature, signer: "alice", message: greedy } })).toBeRejected(wrong);
  expect(vouchers.call("permit", { args: { signature, signer: "club", message } })).toBeRejected(wrong);
});

test("a permit expires", () => {
  chain.setTime(Date.UTC(2030, 0, 3));
  expect(vouchers.call("permit", { args: permit("alice", "club", 3) })).toBeRejected({ error: { Expired: [] } });
});

test("the club needs two of its keys", () => {
  expect(vouchers.call("permit", { args: permit("alice", "club", 3) })).toSucceed();
  const alone = permit("club", "alice", 1, [[0, 2]]);
  expect(vouchers.call("permit", { args: alone })).toBeRejected({ error: { WrongSignature: [] } });
  const together = permit("club", "alice", 1, [
    [0, 0],
    [0, 2],
  ]);
  expect(vouchers.call("permit", { args: together })).toSucceed();
});
