import { readFileSync } from "node:fs";
import path from "node:path";
import {
  install,
  newChain,
  numbers,
  OTHER,
  returning,
  SELF,
  sending,
} from "../../../../host/govm/testing/contracts.ts";
import { createChain } from "../../../../host/index.ts";
import { assemble } from "../../../../files/index.ts";

export const EXAMPLES = path.join(import.meta.dirname, "../../../../../examples");
export const example = (name) => readFileSync(path.join(EXAMPLES, name));
const accounts = { alice: { balance: 10n ** 12n }, bob: { balance: 10n ** 12n } };

export const account = (name) => ({ Account: [name] });
export const sendTokens = (to, amount = "40") => [{ token_id: "", amount, from: account("alice"), to, data: "" }];

/** Each gives a chain, and a `request` that has one contract call `entry` of another, `callee`. */
export const CALLING = {
  concordium(options) {
    const chain = createChain({ chain: "concordium", accounts, ...options });
    chain.deploy(example("token/token.wasm.v1"), { as: "tokenCode" });
    chain.deploy(example("token/receiver.wasm"), { as: "receiverCode" });
    chain.init("tokenCode", { as: "token", args: { url: "https://example.com", hash: { None: [] } } });
    chain.init("receiverCode", { as: "receiver" });
    chain.call("token", "mint", { args: [{ owner: account("alice"), amount: "1000" }] });
    const to = (callee) => ({ call: "token", entry: "transfer", args: sendTokens({ Contract: [callee, "accept"] }) });
    return { chain, to, request: to("receiver"), callee: "receiver", entry: "accept" };
  },
  waves(options) {
    const chain = createChain({ chain: "waves", accounts, ...options });
    chain.deploy(example("waves-shop/shop.wasm"), { as: "code" });
    for (const [as, value] of Object.entries({ shop: 100, mill: 50 })) {
      chain.init("code", { as, args: [{ key: "price", type: "integer", value }] });
    }
    const to = (callee) => ({
      call: "shop",
      entry: "buy",
      amount: 320,
      args: [{ key: "supplier", type: "binary", value: `ref:${callee}` }],
    });
    return { chain, to, request: to("mill"), callee: "mill", entry: "supply" };
  },
  ontology(options) {
    const chain = createChain({ chain: "ontology", accounts, ...options });
    chain.deploy(example("ontology-token/token.wasm"), { as: "code", abi: example("ontology-token/token.abi.json") });
    chain.init("code", { as: "gold" });
    chain.init("code", { as: "silver", address: "51".repeat(20) });
    chain.call("gold", "init", { args: ["alice", 1000] });
    const to = (callee) => ({ call: "silver", entry: "balanceAt", args: [callee, "alice"] });
    return { chain, to, request: to("gold"), callee: "gold", entry: "balanceOf" };
  },
  async govm(options) {
    const chain = install(
      newChain({ trace: undefined, ...options }),
      await returning('{"success":true,"data":7}'),
      OTHER,
    );
    const calling = (address) =>
      sending([
        ["set", 13, { field: "f", value: 1 }],
        ["get", 5, `{"contract":[${numbers(address)}],"function":"F","args":[]}`],
      ]);
    install(chain, await calling(OTHER));
    install(chain, await calling(FREE_ADDRESS), "c1".repeat(20));
    const to = (callee) => ({ call: callee === OTHER ? SELF : "c1".repeat(20), entry: "Run" });
    return { chain, to, request: to(OTHER), callee: OTHER, entry: "F", freeAddress: FREE_ADDRESS };
  },
};

const FREE_ADDRESS = "fe".repeat(20);

export const send = (chain, { call, entry, ...options }) => chain.call(call, entry, options);

const HOSTILE_NAMES = ["</script><b>", "\x1b[2J\x9b31m\"'><img src=x>", "_ZN4shop5price17h0123456789abcdefE"];

/** A Concordium debug build. Its entrypoint `</script><b>` prints escape codes, and traps inside `HOSTILE_NAMES`. */
export async function hostileModule() {
  const code = await assemble(`(module
    (import "concordium" "debug_print" (func $print (param i32 i32 i32 i32 i32 i32)))
    (memory 1)
    (data (i32.const 0) "lib.rs<b>\\1b[31mred")
    (func $first (call $second)) (func $second (call $third)) (func $third (drop (i32.eqz (i32.const 1))) unreachable)
    (func (export "init_shop") (param i64) (result i32) (return (i32.const 0)))
    (func (export "shop.</script><b>") (param i64) (result i32)
      (call $print (i32.const 6) (i32.const 11) (i32.const 0) (i32.const 6) (i32.const 7) (i32.const 9))
      (call $first) (return (i32.const 0))))`);
  const sized = (bytes) => [bytes.length, ...bytes];
  const names = HOSTILE_NAMES.flatMap((name, index) => [index + 1, ...sized(Buffer.from(name))]);
  return Uint8Array.of(...code, 0, ...sized([...sized(Buffer.from("name")), 1, ...sized([3, ...names])]));
}

export const HOSTILE_SCENARIO = JSON.stringify({
  chain: "concordium",
  accounts: { alice: { balance: "1000000000" } },
  steps: [
    { deploy: "hostile.wasm", as: "code" },
    { init: "code", as: "shop" },
    { call: "shop", entry: "</script><b>", note: "</summary><b>" },
  ],
});
