// A counter. Anyone may add to it, and only its owner may reset it.
import * as waves from "tollway/assemblyscript/waves";

export function _constructor(): void {
  waves.setBinary("owner", waves.sender());
  waves.setInteger("count", 0);
}

export function add(step: i64): void {
  const before = waves.getInteger("count");
  if (!waves.require(before + step >= before, "the count can only grow")) return;
  waves.setInteger("count", before + step);
}

export function reset(): void {
  if (!waves.require(waves.equal(waves.sender(), waves.getBinary("owner")), "only the owner may reset")) return;
  waves.setInteger("count", 0);
}
