// The author of a chain, whose program is compiled strictly beside an installed package.
import { createChain } from "tollway";
import { defineChain, defineImport, type Abi, type Shape } from "tollway/host";

const TEXT: Shape = { kind: "text", maxBytes: 32 };
const abi: Abi = {
  describe: ({ entrypoints }) => ({ entrypoints: entrypoints.map((name) => ({ name, parameter: TEXT })) }),
  encode: (value) => new TextEncoder().encode(String(value)),
  decode: (bytes) => new TextDecoder().decode(bytes),
};
const double = defineImport({ type: "i64 -> i64", gas: 5, call: ({ context }, value) => value + context.amount });

const tiny = defineChain({
  name: "tiny",
  addresses: {
    ofAccount: (name) => `@${name}`,
    ofInstance: ({ sequence }) => `#${sequence}`,
    parse: (text, kind) => (text.startsWith(kind === "account" ? "@" : "#") ? text : undefined),
  },
  imports: { env: { double } },
  abi,
  options: { chain: { rate: { type: "whole", about: "" } }, call: { memo: { type: "text", about: "" } } },
  fee: ({ gas }) => BigInt(gas),
});

const chain = createChain({ chain: tiny, rate: 5n, accounts: { alice: {} } });
console.log(chain.addressOf("alice"));

export const mistakes = [
  () => chain.call("notes", "note", { memo: "fine" }),
  // @ts-expect-error The option is text.
  () => chain.call("notes", "note", { memo: 5 }),
  // @ts-expect-error The chain has no such option.
  () => createChain({ chain: tiny, rat: 5 }),
  // @ts-expect-error An i64 is a bigint.
  () => defineImport({ type: "-> i64", gas: 0, call: ({ context }) => context.block.height }),
  // @ts-expect-error How Tollway runs a chain is no part of the interface.
  () => tiny.createHost,
];
