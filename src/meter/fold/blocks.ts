import { instruction, type Instruction } from "../../decode/index.ts";

/** Removes the blocks and loops that no branch names, so that their values pass straight through. */
export function withoutIdleBlocks(instructions: readonly Instruction[]): Instruction[] {
  const needed = neededBlocks(instructions);
  const kept: Instruction[] = [];
  /** For each open block, the function's own first, how many of those around it stay, itself among them. */
  const levels = [1];
  const relabel = (label: number): number => levels[levels.length - 1] - levels[levels.length - 1 - label];
  instructions.forEach((each, at) => {
    const { operator, position, index, second, labels } = each;
    if (opensBlock(each)) {
      levels.push(levels[levels.length - 1] + Number(needed.has(at)));
      if (needed.has(at)) kept.push(each);
    } else if (operator.name === "end") {
      if (levels.pop() !== levels.at(-1)) kept.push(each);
    } else if (isBranch(each)) {
      kept.push(instruction(operator.name, position, { index: relabel(index), second, labels: labels.map(relabel) }));
    } else {
      kept.push(each);
    }
  });
  return kept;
}

/** Gives where they start. */
function neededBlocks(instructions: readonly Instruction[]): Set<number> {
  const needed = new Set<number>();
  const open = [-1];
  instructions.forEach((each, at) => {
    if (each.operator.name === "if") needed.add(at);
    if (opensBlock(each)) open.push(at);
    else if (each.operator.name === "end") open.pop();
    else if (isBranch(each))
      for (const label of [each.index, ...each.labels]) needed.add(open[open.length - 1 - label]);
  });
  return needed;
}

export function opensBlock({ operator: { name } }: Instruction): boolean {
  return name === "block" || name === "loop" || name === "if";
}

function isBranch({ operator: { name } }: Instruction): boolean {
  return name === "br" || name === "br_if" || name === "br_table";
}
