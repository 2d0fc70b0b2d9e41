import { Assembler, print } from "./assembler.ts";
import { PART_SHIFT, type Layout } from "./layout.ts";
import { DEPTH, DISPATCH, FRAME, GAS, NEXT } from "./names.ts";
import { RESULT_SLOT } from "./support/index.ts";
import * as js from "./syntax.ts";
import type { Variable } from "./variables.ts";
import type { Writer } from "./writer.ts";

const RETURNED = js.number(-1);
/** A part loads and stores its variables each time it is entered, so beyond a few it must be sure to do work for each. */
const FREE_VARIABLES = 8;
const WEIGHT_PER_VARIABLE = 60;

/**
 * Writes a function that is too large for V8 to optimise, or has too many variables, as parts that share a frame. Each
 * part takes the variables that it mentions most from the frame, runs its own cases, puts them back, and gives the next case:
 *
 *     var frame = takeFrame(120), next = 0;
 *     for (;;) if ((next = parts[next >> 15](depth, frame, next)) < 0) return leaveFrame(frame);
 *
 * A part is printed as soon as it is complete, so that only one is held as a tree.
 */
export class SplitAssembler extends Assembler {
  private readonly sources: string[] = [];
  private mostVariables = 0;

  constructor(
    writer: Writer,
    private readonly layout: Layout,
    private readonly maxVariables: number,
  ) {
    super(writer);
  }

  override startCase(number: number): void {
    if (number >> PART_SHIFT > this.sources.length) this.goTo(number);
    // A part that holds only dead code has no cases.
    while (number >> PART_SHIFT > this.sources.length) this.closePart();
    super.startCase(number);
  }

  override finish(): string {
    this.closePart();
    const { bindings, variables, isDeep } = this.writer;
    const parameters = this.parameters();
    const references = variables.all.filter(({ isReference }) => isReference);
    const isNumeric = references.length === 0 && !this.writer.handlesReferences;
    const length = js.number(RESULT_SLOT + 1 + variables.all.length);
    const parts = bindings.bind("parts", js.array(this.sources.map((_, index) => partName(index))));
    const started = js.call(js.element(parts, js.binary(NEXT, ">>", js.number(PART_SHIFT))), [DEPTH, FRAME, NEXT]);
    const hasReturned = js.binary(js.assignment(NEXT, isDeep ? js.yielded(started) : started), "<", js.ZERO);
    const body = [
      ...js.declare([
        [FRAME, this.writer.support(isNumeric ? "takeFrame" : "mixedFrame", [length])],
        [NEXT, this.firstCase],
      ]),
      ...references.map(({ slot }) => js.assign(slotAt(slot), js.NULL)),
      ...parameters.map(({ slot, node }) => js.assign(slotAt(slot), node)),
      ...[...(this.resumption?.startingValues() ?? [])].map(([{ slot }, value]) => js.assign(slotAt(slot), value)),
      js.forever([
        js.when(hasReturned, [
          js.returning(isNumeric ? this.writer.support("leaveFrame", [FRAME]) : slotAt(RESULT_SLOT)),
        ]),
      ]),
    ];
    return this.factory(parameters, body, parameters.length + this.mostVariables + 20, this.sources);
  }

  protected override returnWord(word: js.Expression | undefined): void {
    if (word) this.writer.emit(js.assign(slotAt(RESULT_SLOT), word));
    this.writer.emit(js.returning(RETURNED));
  }

  private closePart(): void {
    const { writer } = this;
    const { used, assigned } = writer.variables.takeUses();
    const affordable = FREE_VARIABLES + this.layout.shortestRun(this.sources.length) / WEIGHT_PER_VARIABLE;
    const kept = used.slice(0, Math.min(this.maxVariables, affordable));
    this.mostVariables = Math.max(this.mostVariables, kept.length);
    this.cases.push(js.switchCase(undefined, [js.leave(DISPATCH)]));
    const body = [
      ...this.guarded(
        kept.map(({ node, slot }) => [node, slotAt(slot)]),
        [this.dispatchLoop()],
      ),
      ...kept.filter((variable) => assigned.has(variable)).map(({ node, slot }) => js.assign(slotAt(slot), node)),
      js.assign(writer.gasRegister, GAS),
      js.returning(NEXT),
    ];
    const part = js.declareFunction(partName(this.sources.length), [DEPTH, FRAME, NEXT], body, writer.isDeep);
    this.sources.push(printInFrame([part], used.slice(kept.length)));
    this.cases = [];
  }
}

function partName(index: number): js.Identifier {
  return js.identifier(`part${index}`);
}

function slotAt(slot: number): js.Target {
  return js.element(FRAME, js.number(slot));
}

/** Prints with each mention of the given variables as its slot of the frame. */
function printInFrame(statements: js.Statement[], variables: readonly Variable[]): string {
  for (const { node, slot } of variables) Object.assign(node, slotAt(slot));
  const source = print(statements);
  for (const { node } of variables) node.type = "Identifier";
  return source;
}
