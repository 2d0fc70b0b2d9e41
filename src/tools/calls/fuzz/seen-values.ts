import type { Shape } from "../../../chain/index.ts";
import { isJsonObject, type Json } from "../../../common/json.ts";
import type { Random } from "../../../shapes/index.ts";

type Leaf = string | number | bigint;

const MOST_KEPT = 256;
/** So many of the latest values are drawn as often as all the others together. */
const RECENT = 12;
const LONGEST_TEXT = 512;
const SMALL = 100n;
const TRIES = 6;
const ANYWHERE = "";

/**
 * Values that have passed through the contracts, by the name of the field that held them. A call that needs a token's
 * id, or exactly someone's balance, would hardly ever be made by chance.
 */
export class SeenValues {
  private readonly byField = new Map<string, Leaf[]>();
  /** Numbers that the code compares with. They are few, and would soon be crowded out of the others. */
  private readonly constants: bigint[] = [];
  /** Those of the calls that led to the present state, which are the likeliest to be in it. */
  private ofRun: [field: string, leaf: Leaf][] = [];

  constructor(private readonly random: Random) {}

  add(value: Json | undefined): void {
    for (const [field, leaf] of leavesOf(value, ANYWHERE))
      for (const key of new Set([field, ANYWHERE])) this.keep(key, leaf);
  }

  /** Small numbers come up by chance. */
  addConstant(value: bigint): void {
    if (value > SMALL && this.constants.length < MOST_KEPT && !this.constants.includes(value))
      this.constants.push(value);
  }

  setRun(values: Json): void {
    this.ofRun = [...leavesOf(values, ANYWHERE)];
  }

  /** Returns one that suits the shape, preferring those of the same field. A number may be off by one. */
  recall(shape: Shape, field: string): Json | undefined {
    for (let tries = 0; tries < TRIES; tries++) {
      const leaf = this.random.pick(this.candidates(shape, this.random.oneIn(4) ? ANYWHERE : field));
      const value = leaf === undefined ? undefined : this.fitted(leaf, shape);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  private candidates(shape: Shape, field: string): readonly Leaf[] {
    const { random } = this;
    if (random.oneIn(2))
      return this.ofRun.flatMap(([name, leaf]) => (field === ANYWHERE || name === field ? leaf : []));
    if (shape.kind === "integer" && random.oneIn(3)) return this.constants;
    const values = this.byField.get(field) ?? [];
    return random.oneIn(2) ? values.slice(-RECENT) : values;
  }

  private keep(field: string, leaf: Leaf): void {
    const values = (this.byField.get(field) ?? []).filter((each) => each !== leaf);
    if (values.length >= MOST_KEPT) values.splice(this.random.below(MOST_KEPT - RECENT), 1);
    this.byField.set(field, [...values, leaf]);
  }

  private fitted(leaf: Leaf, shape: Shape): Json | undefined {
    if (shape.kind === "integer") {
      if (!/^-?\d+$/.test(String(leaf))) return undefined;
      const whole = BigInt(leaf) + this.random.pick([0n, 0n, 0n, 0n, 1n, -1n]);
      return whole >= shape.min && whole <= shape.max ? whole.toString() : undefined;
    }
    if (shape.kind === "any") return leaf;
    if (typeof leaf !== "string") return undefined;
    if (shape.kind === "text") return leaf.length <= shape.maxBytes ? leaf : undefined;
    if (shape.kind === "formatted") return form(leaf) === form(shape.examples[0] ?? "") ? leaf : undefined;
    if (shape.kind !== "bytes") return undefined;
    if (shape.encoding === "base64") return /^(base64|ref):/.test(leaf) ? leaf : undefined;
    const isHex = /^([0-9a-f]{2})*$/.test(leaf);
    return isHex && leaf.length >= 2 * shape.minLength && leaf.length <= 2 * shape.maxLength ? leaf : undefined;
  }
}

function* leavesOf(value: Json | undefined, field: string): Generator<[string, Leaf]> {
  if (Array.isArray(value)) for (const item of value.slice(0, RECENT)) yield* leavesOf(item, field);
  else if (isJsonObject(value)) for (const [name, member] of Object.entries(value)) yield* leavesOf(member, name);
  else if (value !== undefined && value !== null && typeof value !== "boolean") {
    if (String(value).length <= LONGEST_TEXT) yield [field, value];
  }
}

/** Tells a date from a duration or a name, by how the text starts. */
function form(text: string): string {
  return text
    .slice(0, 5)
    .replace(/\d+/g, "0")
    .replace(/[a-z_]+/gi, "a")
    .slice(0, 2);
}
