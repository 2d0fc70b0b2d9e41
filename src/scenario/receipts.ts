import type { Chain, Receipt } from "../chain/index.ts";
import { setMember, type Json, type JsonObject } from "../common/json.ts";

/** Makes the receipts of a scenario: a transaction's own fields, and what the chain holds after it. */
export class ReceiptWriter {
  private holders: [name: string, address: string][] = [];

  constructor(private readonly chain: Chain) {
    this.readNames();
  }

  /** Call it after a step that gives a name. */
  readNames(): void {
    const { names } = this.chain.world;
    this.holders = [...names.list("account"), ...names.list("instance")];
  }

  /** `address` is the instance that the step was aimed at, or made. */
  write(step: number, receipt: Receipt, address: string | undefined): JsonObject {
    const { outcome, code, message, module, warnings } = receipt;
    const fields = {
      step,
      outcome,
      code,
      message,
      module,
      address: receipt.address,
      returnHex: receipt.returnHex,
      return: receipt.return,
      events: receipt.events,
      gas: receipt.gas?.toString(),
      energy: receipt.energy?.toString(),
      chargedGas: receipt.chargedGas?.toString(),
      stateHash: receipt.stateHash,
      warnings: warnings.length > 0 ? warnings : undefined,
      ...this.chain.host.receiptFields?.(address),
      balances: this.balances(),
    };
    return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as JsonObject;
  }

  /** Where an account and an instance share a name, it means the account, as everywhere. */
  balances(): JsonObject {
    const balances: Record<string, Json> = {};
    for (const [name, address] of this.holders) {
      if (!Object.hasOwn(balances, name))
        setMember(balances, name, this.chain.world.ledger.balance(address).toString());
    }
    return balances;
  }
}
