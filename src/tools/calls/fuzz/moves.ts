import type { Chain, Receipt } from "../../../chain/index.ts";
import type { Json } from "../../../common/json.ts";

interface Inputs {
  readonly sender?: string;
  readonly amount?: string;
  readonly args?: Json;
  readonly argsHex?: string;
}

export type InitMove = Inputs & { readonly init: string; readonly contract?: string; readonly as: string };
export type CallMove = Inputs & { readonly call: string; readonly entry: string };

/** One step of a run, as a scenario has it. */
export type Move = InitMove | CallMove | (Inputs & { readonly wait: number });

/** The options that each transaction gets besides those of its move, such as a gas limit. */
export type Extras = Readonly<Record<"init" | "call", object>>;

/** A wait gives no receipt. */
export function send(chain: Chain, move: Move, extras?: Extras): Receipt | undefined {
  if ("wait" in move) return void chain.wait(move.wait);
  if ("init" in move) {
    const { init, ...options } = move;
    return chain.init(init, { ...options, ...extras?.init });
  }
  const { call, entry, ...options } = move;
  return chain.call(call, entry, { ...options, ...extras?.call });
}

export function withExtras(move: Move, extras: Extras): object {
  return "wait" in move ? move : { ...move, ...extras["init" in move ? "init" : "call"] };
}

/** `token.transfer`, or `init of token`. */
export function placeOf(move: Move): string {
  if ("wait" in move) return "wait";
  return "init" in move ? `init of ${move.as}` : [move.call, move.entry].filter(Boolean).join(".");
}
