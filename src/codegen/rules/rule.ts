import type { FunctionType, Instruction, OperatorName } from "../../decode/index.ts";
import type { SupportName } from "../names.ts";
import type { Term, Value } from "../term.ts";
import type { Writer } from "../writer.ts";

/** Translates one instruction that is not control flow. */
export type Rule = (writer: Writer, instruction: Instruction) => void;
export type Rules = Partial<Record<OperatorName, Rule>>;

export function unaryRule(translate: (a: Value, writer: Writer) => Value): Rule {
  return (writer) => writer.push(translate(writer.pop(), writer));
}

export function binaryRule(translate: (a: Value, b: Value, writer: Writer) => Value): Rule {
  return (writer) => {
    const b = writer.pop();
    writer.push(translate(writer.pop(), b, writer));
  };
}

export function wordRule(translate: (a: Term, b: Term, writer: Writer) => Term): Rule {
  return binaryRule((a, b, writer) => [translate(a[0], b[0], writer)]);
}

/** Leaves an instruction to the support function of the same type. */
export function supportRule(name: SupportName): Rule {
  return (writer, { operator }) => {
    const { parameters, results } = operator.signature as FunctionType;
    writer.callSupport(name, writer.popArguments(parameters.length), results);
  };
}
