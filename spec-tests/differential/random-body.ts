import { OPERATORS, type FunctionType, type Operator, type ValueType } from "../../src/decode/index.ts";
import type { Random } from "../../src/shapes/random.ts";
import { constant, NO_TYPE, op, TYPE_CODES, type Code } from "../encoder.ts";
import { times, weighted } from "./draft.ts";

/** What the functions of one module are made of. The numbers are weights, and may be 0. */
export interface Style {
  readonly types: readonly ValueType[];
  readonly signExtension: boolean;
  /** Values that wait while statements run, and branches that carry values. */
  readonly departures: number;
  /** Moves between locals, which cost no gas under the newer schedule. */
  readonly copies: number;
  readonly arithmetic: number;
  readonly trailing: boolean;
}

export interface Scope {
  readonly locals: readonly ValueType[];
  readonly result: ValueType | undefined;
  /** Global 0 is an i32 that counts the turns left for all loops. */
  readonly globals: readonly ValueType[];
  readonly callees: readonly { index: number; type: FunctionType }[];
}

/** Stores go below this address, and an entrypoint reports all of it. */
export const REPORT_BYTES = 96;

const NUMBERS = [0, 0, 1, 1, 2, 3, -1, -1, 7, 31, 32, 63, 64, 255, 2 ** 31, 2 ** 31 - 1, 2 ** 32, -(2n ** 63n)];
const INTEGER_OPERATORS = OPERATORS.filter(
  ({ signature, features }) => signature && features.every((name) => name === "signExtension"),
);

/** Writes valid code at random. */
export class RandomBody {
  private labels: { type: ValueType | undefined; isLoop: boolean }[];
  private isTrailing = false;
  private readonly operators: Operator[];

  constructor(
    private readonly random: Random,
    private readonly style: Style,
    private readonly scope: Scope,
    /** How many more constructs it may write before it keeps to leaves. */
    private room: number,
  ) {
    this.labels = [{ type: scope.result, isLoop: false }];
    this.operators = INTEGER_OPERATORS.filter(
      ({ features, signature }) =>
        (style.signExtension || features.length === 0) &&
        signature?.parameters.every((type) => style.types.includes(type)),
    );
  }

  statements(most = 3): Code {
    return times(this.random.below(most + 1), () => this.statement());
  }

  /** Leaves the values of some locals where the report shows them. */
  showLocals(): Code {
    return this.scope.locals.map((type, index) =>
      this.random.oneIn(2) ? [] : this.show(type, op("local.get", index)),
    );
  }

  /** Nothing can be popped after the last `end`, except inside a block. */
  trailing(): Code {
    if (!this.style.trailing || this.random.oneIn(2)) return [];
    this.labels = [];
    this.isTrailing = true;
    this.room += 8;
    return times(1 + this.random.below(3), () =>
      weighted<Code>(this.random, [
        [1, () => op("nop")],
        [1, () => this.leaf(this.anyType())],
        [4, () => this.block(this.random.pick(["block", "loop"]), this.random.pick([undefined, this.anyType()]))],
      ]),
    );
  }

  value(type: ValueType): Code {
    if (this.room-- <= 0) return this.leaf(type);
    const { random, style } = this;
    return weighted<Code>(random, [
      [12, () => this.leaf(type)],
      [style.arithmetic, () => this.compute(type)],
      [2, () => this.writeLocal("local.tee", type) ?? this.leaf(type)],
      [1, () => [this.value(type), this.value(type), this.condition(), op("select")]],
      [2, () => this.call(type) ?? this.leaf(type)],
      [3, () => this.block(random.pick(["block", "block", "if", "loop"]), type)],
      [style.departures, () => [this.value(type), this.statement(), this.statements(1)]],
      [style.departures, () => this.branchIf(type) ?? this.block("block", type)],
    ]);
  }

  private statement(): Code {
    const { random, style } = this;
    const type = this.anyType();
    if (this.room-- <= 0) return this.move(type);
    return weighted<Code>(random, [
      [style.copies, () => times(1 + random.below(5), () => this.move(type))],
      [4, () => this.writeLocal("local.set", type) ?? []],
      [3, () => this.show(type, this.value(type))],
      [1, () => this.store(type)],
      [1 + style.departures, () => [this.value(type), op("drop")]],
      [1, () => this.setGlobal(type)],
      [1, () => this.call(undefined) ?? op("nop")],
      [5, () => this.block(random.pick(["block", "if", "if", "loop"]), undefined)],
      [3, () => this.branchIf(undefined) ?? op("nop")],
    ]);
  }

  private leaf(type: ValueType): Code {
    const { random, scope } = this;
    const local = random.oneIn(3) ? undefined : this.pickIndex(scope.locals, type);
    if (local !== undefined) return op("local.get", local);
    const global = random.oneIn(5) ? this.pickIndex(scope.globals, type) : undefined;
    if (global !== undefined) return op("global.get", global);
    return constant(type, random.oneIn(3) ? random.bits(64) : random.pick(NUMBERS));
  }

  private compute(type: ValueType): Code {
    const { random } = this;
    if (type === "i32" && random.oneIn(20)) return [this.masked(random.pick([1, 1, 3, -1])), op("memory.grow", 0)];
    const { name, signature, accessBytes } = random.pick(
      this.operators.filter(({ name, signature }) => signature?.results[0] === type && !/const|grow/.test(name)),
    );
    if (accessBytes > 0) return [this.address(), op(name, 0, random.below(8))];
    if (name === "memory.size") return op(name, 0);
    if (/div|rem/.test(name)) return [this.divisionOperands(type), op(name)];
    return [signature?.parameters.map((parameter) => this.value(parameter)) ?? [], op(name)];
  }

  private divisionOperands(type: ValueType): Code {
    const least = constant(type, type === "i32" ? 2 ** 31 : 2n ** 63n);
    const divisor = weighted<Code>(this.random, [
      [1, () => this.value(type)],
      [1, () => constant(type, -1)],
      [4, () => [this.value(type), constant(type, 1), op(`${type}.or`)]],
    ]);
    return [this.random.oneIn(6) ? least : this.value(type), divisor];
  }

  private block(name: string, type: ValueType | undefined): Code {
    const head = [name === "if" ? this.condition() : [], op(name), type ? TYPE_CODES[type] : NO_TYPE];
    const isLoop = name === "loop";
    this.labels.push({ type: isLoop ? undefined : type, isLoop });
    const arm = (): Code => [this.statements(), isLoop ? this.repeat() : [], this.ending(type)];
    const body = [arm(), name === "if" && (type || this.random.oneIn(2)) ? [op("else"), arm()] : []];
    this.labels.pop();
    return [head, body, op("end")];
  }

  /** The end of a block's code: its value, or a jump with dead code after it. */
  ending(type: ValueType | undefined): Code {
    if (!this.random.oneIn(5)) return type ? this.value(type) : [];
    const deadCode = (): Code => [
      this.statements(2),
      this.random.oneIn(3) ? op("drop") : [],
      type ? this.value(type) : [],
    ];
    return [this.jump(), this.random.oneIn(2) ? deadCode() : []];
  }

  private jump(): Code {
    const { random, scope } = this;
    const depth = this.pickLabel(({ isLoop }) => !isLoop);
    if (depth === undefined || random.oneIn(30)) return op("unreachable");
    const { type } = this.labels[this.labels.length - 1 - depth];
    const spare = random.oneIn(4) ? this.leaf(this.anyType()) : [];
    if (!this.isTrailing && random.oneIn(4)) return [spare, scope.result ? this.value(scope.result) : [], op("return")];
    const carried = [spare, type ? this.value(type) : []];
    if (random.oneIn(2)) return [carried, op("br", depth)];
    const others = times(
      random.below(4),
      () => this.pickLabel((label) => label.type === type && !label.isLoop) ?? depth,
    );
    return [carried, this.masked(3), op("br_table", others.length, ...others, depth)];
  }

  private repeat(): Code {
    const turn = [op("global.get", 0), constant("i32", 1), op("i32.sub"), op("global.set", 0)];
    return [turn, op("global.get", 0), constant("i32", 0), op("i32.gt_s"), op("br_if", 0), this.statements(1)];
  }

  private branchIf(type: ValueType | undefined): Code | undefined {
    const mayLoop = this.random.oneIn(8);
    const depth = this.pickLabel((label) => label.type === type && (mayLoop || !label.isLoop));
    return depth === undefined ? undefined : [type ? this.value(type) : [], this.condition(), op("br_if", depth)];
  }

  private call(result: ValueType | undefined): Code | undefined {
    const { random } = this;
    const callees = this.scope.callees.filter(({ type }) => type.results[0] === result);
    if (callees.length === 0) return undefined;
    const { index, type } = random.pick(callees);
    const operands = type.parameters.map((parameter) => this.value(parameter));
    if (!random.oneIn(3)) return [operands, op("call", index)];
    return [operands, random.oneIn(12) ? this.masked(15) : constant("i32", index), op("call_indirect", index, 0)];
  }

  private move(type: ValueType): Code {
    const local = this.pickIndex(this.scope.locals, type);
    return local === undefined ? [] : [this.leaf(type), op("local.set", local)];
  }

  private writeLocal(name: string, type: ValueType): Code | undefined {
    const local = this.pickIndex(this.scope.locals, type);
    return local === undefined ? undefined : [this.value(type), op(name, local)];
  }

  private setGlobal(type: ValueType): Code {
    const global = this.pickIndex(this.scope.globals, type);
    return global ? [this.value(type), op("global.set", global)] : [];
  }

  private show(type: ValueType, value: Code): Code {
    return [constant("i32", 8 * this.random.below(REPORT_BYTES / 8)), value, op(`${type}.store`, 0, 0)];
  }

  private store(type: ValueType): Code {
    const { name } = this.random.pick(this.operators.filter(({ name }) => name.startsWith(`${type}.store`)));
    return [this.address(), this.value(type), op(name, 0, this.random.below(8))];
  }

  private address(): Code {
    return this.masked(this.random.oneIn(30) ? 0x1ffff : 63);
  }

  private condition(): Code {
    return this.random.oneIn(2) ? this.value("i32") : this.random.oneIn(2) ? this.masked(1) : constant("i32", 0);
  }

  private masked(mask: number): Code {
    return [this.value("i32"), constant("i32", mask), op("i32.and")];
  }

  private anyType(): ValueType {
    return this.random.pick(this.style.types);
  }

  private pickLabel(fits: (label: (typeof this.labels)[number]) => boolean): number | undefined {
    const depths = this.labels.flatMap((label, index) => (fits(label) ? [this.labels.length - 1 - index] : []));
    return depths.length > 0 ? this.random.pick(depths) : undefined;
  }

  private pickIndex(types: readonly ValueType[], wanted: ValueType): number | undefined {
    const indexes = types.flatMap((type, index) => (type === wanted ? [index] : []));
    return indexes.length > 0 ? this.random.pick(indexes) : undefined;
  }
}
