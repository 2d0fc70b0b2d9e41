export type { NetworkChain } from "./network-chain.ts";
export { findCometbft } from "./cometbft.ts";
export { accountNameOf, genesisChain, makeGenesis } from "./genesis.ts";
export { initHome, writeJson } from "./home.ts";
export { layOut, type Layout, type LayoutOptions } from "./layout.ts";
export { runReplica } from "./replica.ts";
