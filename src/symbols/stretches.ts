import type { Instruction } from "../decode/index.ts";
import type { Program } from "../machine/index.ts";
import type { Place } from "./dwarf/index.ts";
import type { SourceMap } from "./table.ts";

/**
 * Instructions that run together, and come from the same lines of the contract's own source. Only the last can
 * branch, call or trap. Unlike a segment, a stretch does not depend on where a chain puts its charges.
 */
export interface Stretch {
  /** This is the index of its first instruction in the body that the engines run. */
  readonly at: number;
  /** These are its lines in the contract's own source, innermost first. */
  readonly ownPlaces: readonly Place[];
  /** This is the byte of its last instruction. */
  position: number;
  /** This is the sum of its instructions' prices, or their number on a chain that has no price for each. */
  weight: number;
  /** This is the byte of its last instruction that has a line. It is -1 after a `br_table`, which serves many lines. */
  lead: number | undefined;
  /** This tells whether it runs straight on to an `unreachable`, as the code of a panic does. */
  isDoomed: boolean;
}

/** These do no work of their own, and compilers give them the line of whatever came before. */
const STRUCTURE = new Set(["block", "loop", "else", "end", "charge", "nop"]);
const BRANCH = /^(?:if|br|return|loop|else|end)/;
const MAY_LEAVE = /^(?:if|br|return|call|unreachable|trap|memory\.|table\.)|\.(?:load|store|div_|rem_|trunc_f)/;

/** `instructions` is the function's body as the engines run it, whose positions are those of the original. */
export function stretchesOf(program: Program, instructions: readonly Instruction[], map: SourceMap): Stretch[] {
  const { prices } = program.metered.tariff;
  const stretches: Stretch[] = [];
  let open: Stretch | undefined;
  let sinceBranch = 0;
  instructions.forEach(({ operator: { name }, position }, at) => {
    if (STRUCTURE.has(name) && BRANCH.test(name)) sinceBranch = stretches.length;
    if (STRUCTURE.has(name)) return void (open = undefined);
    const places = map.placesAt(position);
    const ownPlaces = places.filter(({ file, line }) => file?.isOwn && line > 0);
    if (!open || !areSame(open.ownPlaces, ownPlaces))
      stretches.push((open = { at, ownPlaces, position, weight: 0, lead: undefined, isDoomed: false }));
    open.position = position;
    open.weight += prices ? (prices[name] ?? 0) : 1;
    if (name === "br_table") open.lead = -1;
    else if (places.every(({ line }) => line > 0)) open.lead = position;
    if (name === "unreachable") for (const each of stretches.slice(sinceBranch)) each.isDoomed = true;
    if (name === "unreachable" || BRANCH.test(name)) sinceBranch = stretches.length;
    if (MAY_LEAVE.test(name)) open = undefined;
  });
  return stretches;
}

function areSame(left: readonly Place[], right: readonly Place[]): boolean {
  return (
    left.length === right.length &&
    left.every(({ file, line }, at) => right[at].file === file && right[at].line === line)
  );
}
