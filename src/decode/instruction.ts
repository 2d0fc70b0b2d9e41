import { operatorNamed, type Operator, type OperatorName } from "./operators.ts";
import type { FunctionType, ValueType } from "./types.ts";

export const EMPTY_TYPE: FunctionType = { parameters: [], results: [] };
const NO_LABELS: readonly number[] = [];

/** One class for all operators, so that code which walks a body sees one shape. */
export class Instruction {
  /** The first number: an index, a label (the default of `br_table`), an offset, or the low half of a constant. */
  index = 0;
  /**
   * The second: the high half of a constant, the exponent of an alignment, or a table (for `table.copy` the source).
   * In a metered body, `br_if` has here the gas that it costs to take the branch.
   */
  second = 0;
  /** The type of a block. `select.typed` and `ref.null` have their value type as its one result. */
  type = EMPTY_TYPE;
  labels = NO_LABELS;

  constructor(
    readonly operator: Operator,
    /** The byte of the module that it stands at, or stands for. */
    readonly position: number,
  ) {}
}

/** Makes an instruction that was not read from a module. */
export function instruction(
  name: OperatorName,
  position: number,
  fields: Partial<Pick<Instruction, "index" | "second" | "type" | "labels">> = {},
): Instruction {
  return Object.assign(new Instruction(operatorNamed(name), position), fields);
}

const YIELDING = new Map<ValueType, FunctionType>();

/** The type of a block with one result. */
export function yielding(type: ValueType): FunctionType {
  let blockType = YIELDING.get(type);
  if (!blockType) YIELDING.set(type, (blockType = { parameters: [], results: [type] }));
  return blockType;
}
