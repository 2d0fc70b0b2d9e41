import { generate } from "astring";
import { wordLayout } from "../machine/index.ts";
import { depthStep, frameBytes, OVERFLOWS } from "./depth.ts";
import { CALLEE, DEPTH, DISPATCH, GAS, NEXT, PAUSED, VIEW } from "./names.ts";
import type { Resumption } from "./resumption.ts";
import * as js from "./syntax.ts";
import type { Value } from "./term.ts";
import type { Variable } from "./variables.ts";
import type { Writer } from "./writer.ts";

const ERROR = js.identifier("error");

/**
 * Puts a function's statements together into the body of its factory:
 *
 *     var registers = link.support.registers, ...;
 *     return (function function7(depth, l0) {
 *       if ((depth = depth + STEP | 0) & OVERFLOWS) return overflow(callable7, depth, STEP, [l0]);
 *       var gas = registers.gas, l1 = 0;
 *       try { ... } catch (error) { throw unwind(error, gas, 7); }
 *     });
 */
export class Assembler {
  /** Set if the function takes over a paused frame, in place of parameters. */
  resumption: Resumption | undefined = undefined;
  /** Of the `switch`, where the layout has one. The last is being written. */
  protected cases: js.SwitchCase[];

  constructor(protected readonly writer: Writer) {
    this.cases = [js.switchCase(0, writer.statements)];
  }

  startCase(number: number): void {
    this.cases.push(js.switchCase(number, (this.writer.statements = [])));
  }

  goTo(number: number): void {
    this.writer.emit(js.assign(NEXT, js.number(number)));
    this.writer.emit(js.repeat(DISPATCH));
  }

  /** No value may load. */
  returnValues(values: readonly Value[]): void {
    const { writer } = this;
    const [first, ...rest] = values.flat();
    const isReference = rest.length > 0 ? wordLayout(writer.module.functions[writer.functionIndex].type.results) : [];
    rest.forEach(({ node }, index) =>
      writer.emit(js.assign(writer.resultWord(index + 1, isReference[index + 1]), node)),
    );
    writer.emit(js.assign(writer.gasRegister, GAS));
    this.returnWord(first?.node);
  }

  finish(): string {
    const parameters = this.parameters();
    const starts = this.resumption?.startingValues();
    const isParameter = new Set(parameters);
    const others = this.writer.variables.all.filter((variable) => !isParameter.has(variable));
    const declarations = others.map((each): js.Declaration => [
      each.node,
      starts?.get(each) ?? (each.isReference ? js.NULL : js.ZERO),
    ]);
    // V8 knows that a parameter is an int32 only once it has seen this.
    const typed = parameters
      .filter(({ isReference, uses }) => !isReference && uses > 0)
      .map(({ node }) => js.assign(node, js.toInt32(node)));
    const isFlat = this.cases.length > 1;
    const body = this.guarded(
      isFlat ? [...declarations, [NEXT, this.firstCase]] : declarations,
      isFlat ? [this.dispatchLoop()] : this.cases[0].consequent,
    );
    return this.factory(parameters, [...typed, ...body], this.writer.variables.all.length, []);
  }

  protected parameters(): Variable[] {
    return this.resumption ? [] : this.writer.parameters();
  }

  protected get firstCase(): js.Expression {
    return js.number(this.resumption?.firstCase ?? 0);
  }

  protected returnWord(word: js.Expression | undefined): void {
    this.writer.emit(js.returning(word));
  }

  protected dispatchLoop(): js.Statement {
    return js.labelled(DISPATCH, js.forever([js.switchOn(NEXT, this.cases)]));
  }

  /** Takes the gas into a variable, and puts it back if an exception passes. */
  protected guarded(declarations: js.Declaration[], body: js.Statement[]): js.Statement[] {
    const { writer } = this;
    const view: js.Declaration[] = writer.hasLocalView ? [[VIEW, writer.currentView]] : [];
    const callee: js.Declaration[] = writer.usesCallee ? [[CALLEE]] : [];
    const rethrow = js.throwing(writer.support("unwind", [ERROR, GAS, js.number(writer.functionIndex)]));
    const locals: js.Declaration[] = [[GAS, writer.gasRegister], ...view, ...writer.bindings.copies, ...callee];
    return [...js.declare([...locals, ...declarations]), js.tryCatch(body, ERROR, [rethrow])];
  }

  /** `words` is how many the function keeps on the stack, and `sources` are declarations that are already printed. */
  protected factory(parameters: Variable[], body: js.Statement[], words: number, sources: string[]): string {
    const { bindings, functionIndex, isDeep } = this.writer;
    const name = js.identifier(`function${functionIndex}`);
    const names = this.resumption ? [PAUSED] : parameters.map(({ node }) => node);
    const declaration = js.declareFunction(name, [DEPTH, ...names], [this.depthCheck(names, words), ...body], isDeep);
    // The parentheses tell V8 to compile the function at once, which saves it a first pass over the text.
    return [print(js.declare(bindings.all)), ...sources, `return (${print([declaration]).trimEnd()});\n`].join("");
  }

  private depthCheck(parameters: js.Identifier[], words: number): js.Statement {
    const { bindings, functionIndex, isDeep, program, widestCall } = this.writer;
    const bytes = isDeep ? 0 : frameBytes(words + widestCall);
    const step = js.number(depthStep(program.frameDepth(functionIndex), bytes));
    const deeper = js.assignment(DEPTH, js.toInt32(js.binary(DEPTH, "+", step)));
    // A paused frame is known to be within the call depth, and one frame past the stack's share is always to be had.
    if (this.resumption) return js.evaluate(deeper);
    const callable = bindings.indexed("callable", functionIndex);
    const overflow = js.call(bindings.single("overflow"), [callable, DEPTH, step, js.array(parameters)]);
    return js.when(js.binary(deeper, "&", js.number(OVERFLOWS)), [js.returning(overflow)]);
  }
}

export function print(body: js.Statement[]): string {
  return generate({ type: "Program", sourceType: "script", body } as Parameters<typeof generate>[0]);
}
