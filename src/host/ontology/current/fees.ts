// What the node bills a transaction for (`HandleDeployTransaction`, `HandleInvokeTransaction`).
import { refused, type Result } from "../../../chain/index.ts";
import { encodeCount } from "../abi/binary.ts";
import { ADDRESS_BYTES } from "../address.ts";
import type { OntologyEnvironment } from "../run.ts";
import type { CallTransaction } from "../transactions.ts";

/** A call is billed in multiples of this. */
const LEAST_GAS = 20_000;
const KIB = 1024;

/** Bills a deployment. `store` runs only if the sender can pay. */
export function billDeploy(
  { world, prices }: OntologyEnvironment,
  sender: string,
  code: Uint8Array,
  store: () => Result,
): Result {
  const chargedGas = prices.deployGas + Math.floor(code.length / KIB) * prices.deployGasPerKiB;
  const fee = BigInt(chargedGas) * prices.gasPrice;
  if (!world.ledger.covers(sender, fee)) {
    return { ...refused(tooPoor(world.ledger.balance(sender), fee)), chargedGas: 0 };
  }
  return { ...store(), chargedGas, fee };
}

/** Bills a call. `run` gets the gas that is left once the payload is paid for. */
export function billCall(
  { world: { ledger }, prices }: OntologyEnvironment,
  { sender, parameter, gasLimit }: CallTransaction,
  run: (gasLimit: number) => Result,
): Result {
  const { gasPrice } = prices;
  const payloadBytes = ADDRESS_BYTES + encodeCount(parameter.length).length + parameter.length;
  const payloadGas = Math.floor(payloadBytes / KIB) * prices.inputGasPerKiB;
  const feeOf = (gas: number) => BigInt(gas) * gasPrice;
  /** The fee for some gas, or all that the sender has if that is less. */
  const payable = (gas: number) => (ledger.covers(sender, feeOf(gas)) ? feeOf(gas) : ledger.balance(sender));
  const billed = (result: Result, gas: number, fee: bigint): Result => {
    result.chargedGas = gasPrice === 0n ? gas : Number(fee / gasPrice);
    result.fee = fee;
    return result;
  };

  const entryGas = Math.max(LEAST_GAS, payloadGas);
  if (!ledger.covers(sender, feeOf(entryGas))) {
    return billed(refused(tooPoor(ledger.balance(sender), feeOf(entryGas))), 0, ledger.balance(sender));
  }
  if (gasLimit < payloadGas) {
    const message = `the input alone costs ${payloadGas} gas, which is over the limit`;
    return billed({ outcome: "out-of-gas", message, gas: gasLimit }, gasLimit, feeOf(gasLimit));
  }
  // Asking only whether the balance covers a sum lets the calls of one sender run in parallel.
  const mostFee = payable(roundUp(gasLimit));
  const available = gasPrice === 0n ? gasLimit : Math.min(gasLimit, Number(mostFee / gasPrice));
  const result = run(available - payloadGas);
  const used = (result.gas ?? 0) + payloadGas;
  const rounded = roundUp(used);
  if (result.outcome === "success" && ledger.covers(sender, feeOf(Math.max(used, LEAST_GAS)))) {
    return billed(result, rounded, payable(rounded));
  }
  const fee = feeOf(rounded) < mostFee ? feeOf(rounded) : mostFee;
  if (result.outcome === "success") {
    const message = "the call left its sender too little ONG for the fee";
    return billed({ outcome: "trapped", message, gas: result.gas, origin: result.origin }, rounded, fee);
  }
  // A call that has used up its limit shows the whole of that as its gas, as on the other chains.
  if (result.outcome === "out-of-gas" && used === available) result.gas = available;
  return billed(result, rounded, fee);
}

function roundUp(gas: number): number {
  return Math.max(1, Math.ceil(gas / LEAST_GAS)) * LEAST_GAS;
}

function tooPoor(balance: bigint, fee: bigint): string {
  return `the fee is at least ${fee}, and the sender's balance is ${balance}. Give it more, or lower gasPrice`;
}
