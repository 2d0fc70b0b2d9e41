import type { Chain } from "../chain/index.ts";
import { InputError } from "../common/errors.ts";

/** Loads a file that `tollway import` wrote, whole or not at all, and gives the instance's address. */
export function importInstance(chain: Chain, file: Uint8Array, as?: string): string {
  return chain.change(() => {
    const address = chain.host.importInstance?.(file);
    if (address === undefined) throw new InputError(`instances cannot be imported on ${chain.definition.name}`);
    if (as !== undefined) chain.world.names.bind("instance", as, address);
    return address;
  });
}
