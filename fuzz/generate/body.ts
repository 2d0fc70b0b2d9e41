import type { Feature, FunctionType, ValueType } from "../../src/decode/index.ts";
import { Encoder, signed, TYPE_CODES } from "../../spec-tests/encoder.ts";
import { randomNumber } from "../numbers.ts";
import type { Random } from "../random.ts";
import type { Plan } from "./plan.ts";

/** One way to write an expression of a given type, or a statement, which leaves the stack as it was. */
export interface Production {
  readonly weight: number;
  readonly needs?: Feature;
  /** The types of expression that it can write, if not all. */
  readonly types?: readonly ValueType[];
  write(body: Body, type: ValueType): void;
}

/** The productions to draw from, the likelier ones more than once. */
export interface Grammar {
  readonly statements: readonly Production[];
  readonly expressions: readonly Production[];
}

export interface Label {
  readonly carries: readonly ValueType[];
  /** False for a loop that a stray branch could make endless. */
  readonly isTarget: boolean;
}

const DEEPEST = 7;

/** Writes one function. */
export class Body extends Encoder {
  readonly random: Random;
  readonly type: FunctionType;
  /** Parameters first. */
  readonly locals: ValueType[];
  /** Outermost first. */
  readonly labels: Label[];
  private readonly variables = new Map<ValueType, number[]>();
  private depth = 0;

  /** Once the code has `size` bytes, whatever is open is finished in the shortest way. */
  constructor(
    readonly plan: Plan,
    private readonly grammar: Grammar,
    readonly index: number,
    private readonly size: number,
  ) {
    super();
    this.random = plan.random;
    this.type = plan.functions[index];
    this.labels = [{ carries: this.type.results, isTarget: true }];
    const extra = this.random.chance(0.02) ? this.random.between(100, 600) : 2;
    this.locals = [...this.type.parameters, ...new Set(plan.valueTypes), ...plan.someTypes(extra)];
    this.locals.forEach((type, local) => this.variables.set(type, [...(this.variables.get(type) ?? []), local]));
  }

  get isFull(): boolean {
    return this.bytes.length >= this.size;
  }

  /** Tells whether to leave an operand free to trap. */
  dares(): boolean {
    return this.random.chance(this.plan.danger);
  }

  /** A local that any code may write. Among many, the last few are favoured, so that writes still meet reads. */
  variable(type: ValueType): number {
    const variables = this.variables.get(type) as number[];
    return this.random.pick(variables.length > 4 && this.random.chance(0.6) ? variables.slice(-3) : variables);
  }

  /** A local that only the caller knows. */
  newLocal(type: ValueType): number {
    return this.locals.push(type) - 1;
  }

  randomConstant(type: ValueType): this {
    return this.constant(type, randomNumber(this.random, type, true));
  }

  leaf(type: ValueType): this {
    return this.random.chance(0.65) ? this.op("local.get", this.variable(type)) : this.randomConstant(type);
  }

  expression(type: ValueType): this {
    if (this.isFull || this.random.below(DEEPEST) < this.depth - 1) return this.leaf(type);
    const production = this.random.pick(this.grammar.expressions);
    return production.types?.includes(type) === false ? this.expression(type) : this.expand(production, type);
  }

  values(types: readonly ValueType[]): this {
    for (const type of types) this.expression(type);
    return this;
  }

  statement(): this {
    const type = this.plan.valueType();
    if (this.isFull || this.depth >= DEEPEST) return this.leaf(type).op("local.set", this.variable(type));
    return this.expand(this.random.pick(this.grammar.statements), type);
  }

  statements(most: number): this {
    for (let left = this.random.between(0, most); left > 0 && !this.isFull; left--) this.statement();
    return this;
  }

  /** Takes values off the stack, mostly to where they can be seen. */
  consume(types: readonly ValueType[]): this {
    for (const type of types.toReversed()) {
      if (this.random.chance(0.1)) this.op("drop");
      else this.op("local.set", this.variable(type));
    }
    return this;
  }

  open(kind: "block" | "loop" | "if", type: FunctionType, isTarget = true): this {
    const { parameters, results } = type;
    this.labels.push({ carries: kind === "loop" ? parameters : results, isTarget });
    this.op(kind);
    if (parameters.length > 0 || results.length > 1) return this.add(signed(BigInt(this.plan.typeIndex(type))));
    return this.add(results.length > 0 ? TYPE_CODES[results[0]] : 0x40);
  }

  close(): this {
    this.labels.pop();
    return this.op("end");
  }

  private expand(production: Production, type: ValueType): this {
    this.depth++;
    production.write(this, type);
    this.depth--;
    return this;
  }
}
