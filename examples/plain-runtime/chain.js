// A small chain of your own: contracts keep numbers by key, see who calls them, and are paid for by the gas.
import { createRuntime, defineImport, STANDARD_SCHEDULE } from "tollway";

const toBytes = (number) => new TextEncoder().encode(String(number));
const toNumber = (bytes) => (bytes ? BigInt(new TextDecoder().decode(bytes)) : 0n);

const env = {
  sender: defineImport({ type: "-> i64", gas: 5, call: ({ context }) => context.sender }),
  get: defineImport({
    type: "i64 -> i64",
    gas: 200,
    call: ({ context, storage }, key) => toNumber(storage(`contract ${context.contract}`).get(toBytes(key))),
  }),
  set: defineImport({
    type: "i64 i64 ->",
    gas: 1000,
    call: ({ context, storage }, key, value) =>
      storage(`contract ${context.contract}`).set(toBytes(key), toBytes(value)),
  }),
  log: defineImport({
    type: "i32 i32 ->",
    gas: 50,
    call({ context, charge, memory }, address, length) {
      charge(length >>> 0);
      context.logs.push(new TextDecoder().decode(memory.read(address, length)));
    },
  }),
};

/** `options` may hold an `engine`, and an `adapter` that keeps the state. An account is a bigint. */
export function createOwnChain(options) {
  const runtime = createRuntime({
    imports: { env },
    schedule: { prices: { ...STANDARD_SCHEDULE.prices, call: 30 } },
    limits: { memoryPages: 16, callDepth: 200 },
    features: { floats: false },
    ...options,
  });
  const [codes, balances] = [runtime.storage("codes"), runtime.storage("balances")];
  const modules = new Map();
  const balanceOf = (account) => toNumber(balances.get(toBytes(account)));
  const fund = (account, amount) => balances.set(toBytes(account), toBytes(balanceOf(account) + amount));

  function deploy(code) {
    const { hash } = runtime.load(code);
    codes.set(hash, code);
    return hash;
  }

  function send(sender, contract, entry, args, gasLimit = 100_000n) {
    if (balanceOf(sender) < gasLimit) return { outcome: "refused", message: "the sender cannot pay for the gas" };
    if (!codes.get(contract)) return { outcome: "refused", message: "there is no such contract" };
    if (!modules.has(contract)) modules.set(contract, runtime.load(codes.get(contract)));
    const context = { sender, contract, logs: [] };
    const result = modules.get(contract).call(entry, args, { gasLimit, context });
    // A failed call has been undone by now, and its sender pays all the same.
    fund(sender, -BigInt(result.gas));
    return { ...result, logs: result.outcome === "success" ? context.logs : [] };
  }

  return { balanceOf, fund, deploy, send };
}
