import { refused } from "../index.ts";

const TALLIES = { name: "tallies", hashed: true };
const NO_FIELDS = { chain: {}, account: {}, deploy: {}, init: {}, call: {} };

/** A chain with no Wasm. Each call adds one to its instance's tally, and then ends as the entry's name says. */
export const TALLY_CHAIN = {
  name: "tally",
  fields: NO_FIELDS,
  recognises: () => false,
  createHost: ({ state, repository, ledger }) => ({
    defaultAddress: (name) => `@${name}`,
    parseAddress: (kind, text) => (text.startsWith(kind === "account" ? "@" : "#") ? text : undefined),
    prepareDeploy: ({ sender, code }) => ({ kind: "deploy", sender, code }),
    prepareInit: (module, _contract, { sender }) => ({ kind: "init", sender, module }),
    prepareCall: (kind, address, entry, { sender, amount }) => ({ kind, sender, address, entry, amount }),
    decode: (kind, bytes) => `${kind} ${bytes[0]}`,
    stateHash: (address) => state.hashOf(state.table(TALLIES, address)),
    execute({ kind, sender, code, module, address, entry, amount }, { sequence }) {
      if (kind === "deploy")
        return code.length > 0 ? { outcome: "success", module: "ab".repeat(32) } : refused("empty");
      if (kind === "init") {
        repository.setInstance(`#${sequence}`, { module, owner: sender });
        return { outcome: "success", address: `#${sequence}` };
      }
      const tallies = state.table(TALLIES, address);
      tallies.set("", (tallies.get("") ?? 0) + 1);
      ledger.move(sender, address, amount);
      if (entry === "throw") throw new Error("the host broke");
      return { outcome: entry, returnBytes: Uint8Array.of(tallies.get("")), fee: kind === "view" ? 0n : 1n };
    },
  }),
};
