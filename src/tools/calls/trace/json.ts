import type { TraceStep } from "../../../chain/index.ts";
import type { Demangle } from "../../demangle/index.ts";

/** As in a receipt, amounts and gas are decimal strings. */
export function traceToJson(step: TraceStep, demangle: Demangle): object {
  if (step.kind === "transfer") return { ...step, amount: String(step.amount) };
  if (step.kind !== "call") return step;
  return {
    ...step,
    amount: String(step.amount),
    gas: String(step.gas),
    steps: step.steps.map((each) => traceToJson(each, demangle)),
    stack: step.stack?.map(({ index, name, source, isNear }) => ({
      index,
      isNear,
      name: name && demangle(name),
      source: source?.map((line) => ({ ...line, inlined: line.inlined && demangle(line.inlined) })),
    })),
  };
}

/** The debugging output of a whole tree, in order. */
export function printsOf(step: TraceStep | undefined): string[] {
  if (step?.kind === "print") return [step.text];
  return step?.kind === "call" ? step.steps.flatMap(printsOf) : [];
}
