import type { World } from "../../chain/index.ts";
import type { TableDefinition } from "../../state/index.ts";
import { formatContractAddress } from "./address.ts";

export const NEXT_INDEX: TableDefinition<number> = { name: "concordium-next-index" };

/** Takes the address of a new instance. It steps over any address that a mock has been put at. */
export function takeAddress({ state, repository }: World): string {
  const counter = state.table(NEXT_INDEX);
  for (let index = counter.get("") ?? 0; ; index++) {
    const address = formatContractAddress({ index: BigInt(index), subindex: 0n });
    if (repository.instance(address)) continue;
    counter.set("", index + 1);
    return address;
  }
}
