import { isJsonObject, type Json } from "../../../common/json.ts";
import type { Move } from "./moves.ts";

const MAX_REPLAYS = 1500;

/** Leaves out moves and simplifies their inputs, for as long as the last move still fails in the same way. */
export function shrink(moves: readonly Move[], stillFails: (moves: readonly Move[]) => boolean): readonly Move[] {
  let best = moves;
  let replays = 0;
  for (let improved = true; improved;) {
    improved = false;
    for (const candidate of simplerRuns(best)) {
      if (++replays > MAX_REPLAYS) return best;
      if (!stillFails(candidate)) continue;
      [best, improved] = [candidate, true];
      break;
    }
  }
  return best;
}

function* simplerRuns(moves: readonly Move[]): Generator<readonly Move[]> {
  const last = moves.length - 1;
  for (let count = last; count > 0; count >>= 1) {
    for (let end = last; end >= count; end -= count) yield moves.toSpliced(end - count, count);
  }
  for (let index = last; index >= 0; index--) {
    for (const move of simplerMoves(moves[index])) yield moves.with(index, move);
  }
}

function* simplerMoves(move: Move): Generator<Move> {
  for (const key of ["amount", "sender", "argsHex"] as const) if (move[key]) yield { ...move, [key]: undefined };
  const { args, argsHex = "" } = move;
  if (argsHex.length > 2) yield { ...move, argsHex: argsHex.slice(0, 2 * (argsHex.length >> 2)) };
  if (args !== undefined) for (const simpler of simplerValues(args)) yield { ...move, args: simpler };
}

/** Some of these will not fit the schema, and the replay turns those down. */
function* simplerValues(value: Json): Generator<Json> {
  if (Array.isArray(value)) {
    if (value.length > 2) yield value.slice(0, value.length >> 1);
    for (let index = 0; index < value.length; index++) yield value.toSpliced(index, 1);
    for (const [index, item] of value.entries())
      for (const simpler of simplerValues(item)) yield value.with(index, simpler);
  } else if (isJsonObject(value)) {
    for (const [key, member] of Object.entries(value)) {
      for (const simpler of simplerValues(member)) yield { ...value, [key]: simpler };
    }
  } else if (/^-?\d+$/.test(String(value))) {
    const smaller = ["0", "1"].filter((digits) => String(value) !== "0" && digits !== String(value));
    yield* typeof value === "string" ? smaller : smaller.map(Number);
  } else if (typeof value === "string" && value !== "") {
    yield "";
  }
}
