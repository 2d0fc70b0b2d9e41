// The peer of the benchmark: it takes every transaction, and neither checks, runs nor stores any.
import { serveAbci, VERDICT, type Handlers } from "../../src/backend/network/abci.ts";
import { findCometbft, startCometbft } from "../../src/backend/network/cometbft.ts";
import { readSettings, writeConfig } from "../../src/backend/network/home.ts";

const [home, most] = process.argv.slice(2);
const settings = readSettings(home);
const handlers: Handlers = {
  prepareProposal: ({ txs }) => ({ txs: txs.slice(0, Number(most)) }),
  processProposal: () => ({ status: VERDICT.accept }),
  finalizeBlock: ({ txs }) => ({ results: txs.map(() => ({})) }),
};
writeConfig(home, settings);
await serveAbci(settings.ports.abci, handlers, console.error);
const stop = startCometbft(await findCometbft(console.error), home, () => process.exit());
process.once("SIGTERM", stop);
