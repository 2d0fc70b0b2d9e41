// Times a whole transfer transaction on each engine.
import { readFileSync } from "node:fs";
import { createChain } from "tollway";

const code = readFileSync(new URL("token.wasm.v1", import.meta.url));
const tokenTransfer = { token_id: "", amount: "1", from: { Account: ["alice"] }, to: { Account: ["bob"] }, data: "" };

/** Microseconds for each call, over a second of them. */
function time(call) {
  const start = performance.now();
  let calls = 0;
  for (; performance.now() - start < 1000; calls++) {
    const { outcome, message } = call();
    if (outcome !== "success") throw new Error(message);
  }
  return ((performance.now() - start) * 1000) / calls;
}

console.log("\nOne transfer, with its fee, state hash and receipt:");
for (const engine of ["jit", "interpreter"]) {
  const chain = createChain({ chain: "concordium", engine, accounts: { alice: { balance: 10n ** 15n }, bob: {} } });
  chain.deploy(code, { as: "code" });
  chain.init("code", { as: "token", args: { url: "https://example.com/token.json", hash: { None: [] } } });
  chain.call("token", "mint", { args: [{ owner: { Account: ["alice"] }, amount: "1000000000" }] });
  const transaction = { args: [tokenTransfer] };
  const transfer = () => chain.call("token", "transfer", transaction);
  time(transfer);
  console.log(`  ${engine.padEnd(12)}${time(transfer).toFixed(1).padStart(8)} µs`);
}
