import type { Instruction } from "../decode/index.ts";
import type { Program } from "../machine/index.ts";
import { definedBody } from "../meter/index.ts";
import { Assembler } from "./assembler.ts";
import { Control } from "./control.ts";
import { UNKNOWN } from "./flow.ts";
import { isZeroIn, type Form } from "./form.ts";
import { Layout } from "./layout.ts";
import { DEFAULT_OPTIONS, type TranslatorOptions } from "./options.ts";
import { Outline } from "./outline.ts";
import { Resumption, separateParameters } from "./resumption.ts";
import { RULES } from "./rules/index.ts";
import { SplitAssembler } from "./split.ts";
import { Writer } from "./writer.ts";

/** Must change whenever the same module would be translated differently, since stored translations carry it. */
export const TRANSLATOR_VERSION = 2;

/** A generator saves and restores its variables at every call. */
const MOST_DEEP_VARIABLES = 48;

/**
 * Gives the body of a function's factory: strict code that takes `link`, the function's link, and returns it.
 */
export function translateFunction(program: Program, index: number, form: Form, given = DEFAULT_OPTIONS): string {
  const options: TranslatorOptions = form.isDeep
    ? { ...given, maxVariables: Math.min(given.maxVariables, MOST_DEEP_VARIABLES) }
    : given;
  const { module } = program;
  const { maxStackHeight, makesCalls } = definedBody(module, index);
  const body = program.body(index);
  const outline = new Outline(body.instructions, module);
  const layout = new Layout(
    body.instructions,
    module,
    outline,
    outline.localCount + maxStackHeight,
    options,
    form.loopAt,
  );
  const writer = new Writer(program, index, body, form.isDeep, layout.isSplit, outline, options);
  const assembler = layout.isSplit ? new SplitAssembler(writer, layout, options.maxVariables) : new Assembler(writer);
  if (form.zeros !== 0) learnZeros(writer, form);
  if (makesCalls) writer.requireCheck();
  const control = new Control(writer, outline, layout, assembler);
  translateBody(body.instructions, writer, control, layout, assembler, form.loopAt ?? -1);
  return assembler.finish();
}

function learnZeros(writer: Writer, form: Form): void {
  writer.parameters().forEach((variable, word) => {
    if (isZeroIn(form, word)) writer.flow.learn(variable, { ...UNKNOWN, constant: 0, bits: 0 });
  });
}

function translateBody(
  instructions: readonly Instruction[],
  writer: Writer,
  control: Control,
  { cases }: Layout,
  assembler: Assembler,
  entryAt: number,
): void {
  for (let at = 0; at < instructions.length; at++) {
    const instruction = instructions[at];
    const number = cases.size > 0 && control.isReachable ? cases.get(at) : undefined;
    if (number !== undefined) {
      writer.settle();
      if (at === entryAt) separateParameters(writer, instruction);
      assembler.startCase(number);
      if (at === entryAt) assembler.resumption = new Resumption(writer, number);
    }
    // What the code before the entry does, such as marking memory, the lower tier may have done otherwise.
    if (at <= entryAt) writer.flow.forgetWhere(() => true);
    if (writer.isCheckDue && instruction.operator.name !== "charge") writer.checkGas();
    const rule = RULES[instruction.operator.code];
    if (rule) rule(writer, instruction);
    else control.translate(instruction, at);
    writer.variables.endInstruction();
    if (!control.isReachable) at = Math.max(at, control.endOfDeadCode(at) - 1);
  }
}
