import type { ChainDefinition } from "../chain/index.ts";
import { InputError } from "../common/errors.ts";
import { chainNamed, CHAINS } from "../host/index.ts";

/** The chain that is named, or else the only one that recognises the module. */
export function chainOfModule(code: Uint8Array, name: string | undefined): ChainDefinition {
  if (name !== undefined) return chainNamed(name);
  const all = Object.values<ChainDefinition>(CHAINS);
  const found = all.filter((chain) => chain.recognises(code));
  if (found.length === 1) return found[0];
  const choices = (found.length > 0 ? found : all).map((chain) => chain.name).join(", ");
  throw new InputError(`cannot tell which chain the module is for. Give --chain with one of ${choices}`);
}
