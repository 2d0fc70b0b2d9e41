// Follows govm-net/vm at abd4cbd. Names in brackets in this folder's comments are functions there.
import type { ChainDefinition } from "../../chain/index.ts";
import { GovmHost, type GovmOptions } from "./host.ts";
import { looksLikeContract } from "./rules.ts";

export const govm: ChainDefinition<GovmOptions> = {
  name: "govm",
  isBuiltIn: true,
  fields: {
    chain: {},
    account: {},
    deploy: {},
    init: { address: { type: "text", about: "The instance's address. The default follows from the module's hash" } },
    call: { guestGas: { type: "whole", about: "The limit of a guest's own gas counter. The default is 10,000,000" } },
  },
  createHost: (world) => new GovmHost(world),
  recognises: looksLikeContract,
};
