import { formatAccountAddress } from "../address.ts";
import { PRICES } from "../energy.ts";
import type { Execution, Sender } from "../execution.ts";
import { missingAccount, type Failure } from "../failures.ts";

/** From an account or an instance, to an account. */
export function transfer(execution: Execution, sender: Sender, to: Uint8Array, amount: bigint): Failure | undefined {
  execution.energy.charge("base", PRICES.transfer);
  const shortfall = execution.lacksFunds(sender, amount);
  if (shortfall) return shortfall;
  const account = execution.environment.accounts.findByBytes(to);
  const written = formatAccountAddress(to);
  if (!account) return missingAccount(written);
  execution.pay(sender, account.address, amount);
  execution.trace.push({ kind: "Transferred", from: sender.address, amount, to: written });
  return undefined;
}
