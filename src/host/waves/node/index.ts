import type { NodeChain } from "../../../backend/local-node/index.ts";
import { wavesRoutes } from "./routes.ts";
import { WavesRules } from "./rules.ts";

export const wavesNode: NodeChain = {
  name: "waves",
  rules: (chain) => new WavesRules(chain),
  routes: wavesRoutes,
  accountOptions: () => ({}),
  usableAccount: (_chain, name, address) => ({ name, address }),
  holderOf: (chain, address) => (chain.world.names.nameOf(address) === undefined ? undefined : address),
};
