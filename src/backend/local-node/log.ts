import { Receipt } from "../../chain/index.ts";
import { stringifyJson } from "../../common/json.ts";
import { printable } from "../../common/text.ts";
import type { BlockEntry, BlockMachine } from "../node/index.ts";

const LONGEST_ERROR = 300;

/** `block 3  9f2c...  alice  update <0,0> token.transfer  rejected (-42000002) {"InsufficientFunds":[]}  988 NRG` */
export function logLine({ chain, rules }: BlockMachine, height: number, entry: BlockEntry): string {
  const { signed } = entry;
  const id = entry.refusal ? signed?.hash : entry.outcome.id;
  const what = signed ? [chain.world.names.nameOf(signed.account) ?? signed.account, rules.describe(signed)] : [];
  const end = entry.refusal ? [`left out: ${entry.refusal.message}`] : ending(new Receipt(entry.result, chain));
  return printable([`block ${height}`, id, ...what, ...end].filter(Boolean).join("  "));
}

function ending(receipt: Receipt): string[] {
  const { outcome, code, message, address, module, energy, gas } = receipt;
  const error = outcome === "rejected" ? receipt.return : undefined;
  const more = outcome === "success" ? (address ?? module) : error === undefined ? message : stringifyJson(error);
  const words = [outcome, code !== undefined && `(${code})`, more?.slice(0, LONGEST_ERROR)];
  return [words.filter(Boolean).join(" "), energy === undefined ? `${gas ?? 0} gas` : `${energy} NRG`];
}
