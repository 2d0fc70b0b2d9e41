// A user's program, compiled beside an installed package and the output of `tollway types`.
import { createChain } from "tollway";
import { createChain as createLastingChain } from "tollway/node";
import { TokenContract } from "./token.js";

export function supplyAfterMinting(code: Uint8Array, amount: bigint): string | undefined {
  const chain = createLastingChain({ chain: "concordium", db: "data", accounts: { alice: { balance: 10n ** 12n } } });
  chain.deploy(code, { as: "code" });
  const token = TokenContract.init(chain, "code", { args: { url: "", hash: { None: [] } } });
  token.call("mint", { args: [{ owner: { Account: ["alice"] }, amount }] });
  const receipt = token.view("totalSupply");
  void chain.close();
  return receipt.outcome === "success" ? receipt.return : undefined;
}

// @ts-expect-error A package without types would take any chain.
export const mistaken = () => createChain({ chain: "concordum" });
