import {
  functionType,
  sameFunctionType,
  type Features,
  type FunctionType,
  type GlobalType,
  type ReferenceType,
  type TableType,
  type ValueType,
} from "../../src/decode/index.ts";
import type { Random } from "../random.ts";

/** Imports that do something particular: see host.ts. */
const SPECIAL_IMPORTS = Object.entries({
  peek: "i32 -> i32",
  poke: "i32 ->",
  grow: "-> i32",
  fail: "i32 ->",
  nest: "i32 -> i64",
}).map(([name, type]) => ({ name, type: functionType(type) }));

/** Global 0 counts down the recursive calls that are left. */
export const FUEL = 0;

/** What a module declares. It is settled first, so that bodies can refer to all of it. */
export class Plan {
  readonly features: Features;
  /** The types to draw from, the likelier ones more than once. */
  readonly valueTypes: ValueType[] = ["i32", "i32", "i64", "i64"];
  /** How often an operand that could trap is left unguarded. */
  readonly danger: number;
  readonly types: FunctionType[] = [];
  readonly imports: { name: string; type: FunctionType }[];
  /** Imports first. */
  readonly functions: FunctionType[];
  readonly globals: GlobalType[];
  readonly tables: TableType[];
  /** The function that each element of table 0 starts with. */
  readonly slots: number[];
  readonly passiveElements: ReferenceType[];
  readonly pages: number;
  /** Segment 0 is active. */
  readonly dataCount: number;

  constructor(
    readonly random: Random,
    allowed: Features,
  ) {
    const floats = allowed.floats && random.chance(0.4);
    const references = allowed.referenceTypes && random.chance(0.3);
    this.features = { ...allowed, floats, referenceTypes: references };
    if (floats) this.valueTypes.push("f32", "f64", "f32", "f64");
    if (references) this.valueTypes.push("funcref", "externref");
    this.danger = random.pick([0, 0, 0.02, 0.1, 0.3]);
    this.imports = [
      ...random.list(1, 2, (index) => ({ name: `${random.pick(["log", "task"])}${index}`, type: this.randomType(3) })),
      ...SPECIAL_IMPORTS.filter(() => random.chance(0.25)),
    ];
    const defined = random.list(1, random.pick([1, 2, 4]), () => this.randomType(random.chance(0.02) ? 40 : 4));
    this.functions = [...this.imports.map(({ type }) => type), ...defined];
    const globalTypes: ValueType[] = ["i32", ...new Set(this.valueTypes), this.valueType()];
    this.globals = globalTypes.map((type, index) => ({ type, mutable: index < globalTypes.length - 1 }));
    this.slots = random.list(3, 6, () => random.below(this.functions.length));
    const elements: ReferenceType[] = references ? ["funcref", "externref", "funcref"] : ["funcref"];
    this.tables = elements.map((element) => ({ element, minimum: 8, maximum: random.between(8, 14) }));
    this.passiveElements = allowed.bulkMemory ? elements : [];
    this.pages = random.chance(0.01) ? 0 : random.pick([1, 1, 1, 2]);
    this.dataCount = allowed.bulkMemory ? 3 : 1;
  }

  valueType(): ValueType {
    return this.random.pick(this.valueTypes);
  }

  someTypes(most: number): ValueType[] {
    return this.random.list(0, most, () => this.valueType());
  }

  resultTypes(): ValueType[] {
    return this.someTypes(this.features.multiValue && this.random.chance(0.4) ? 4 : 1);
  }

  typeIndex(type: FunctionType): number {
    const index = this.types.findIndex((known) => sameFunctionType(known, type));
    return index >= 0 ? index : this.types.push(type) - 1;
  }

  private randomType(mostParameters: number): FunctionType {
    return { parameters: this.someTypes(mostParameters), results: this.resultTypes() };
  }
}
