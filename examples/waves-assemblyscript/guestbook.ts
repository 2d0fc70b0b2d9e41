// A guest book. Signing it costs a fee, which its owner can collect.
// Outside this repository, import from "tollway/assemblyscript/waves".
import * as waves from "../../assemblyscript/waves";

export function _constructor(fee: i64): void {
  waves.setBinary("owner", waves.sender());
  waves.setInteger("fee", fee);
  waves.setInteger("entries", 0);
}

export function sign(message: string): void {
  const paid = waves.paymentCount() == 1 && waves.paymentAsset(0).length == 0 ? waves.paymentAmount(0) : 0;
  if (!waves.require(paid >= waves.getInteger("fee"), "signing costs a fee")) return;
  const entries = waves.getInteger("entries");
  waves.setString("entry_" + waves.integerToString(entries), waves.toBase58(waves.sender()) + ": " + message);
  waves.setInteger("entries", entries + 1);
}

export function collect(recipient: Uint8Array): void {
  if (!waves.require(waves.equal(waves.sender(), waves.getBinary("owner")), "only the owner may collect")) return;
  waves.Holder.address(recipient).pay(waves.Holder.contract().balance());
}
