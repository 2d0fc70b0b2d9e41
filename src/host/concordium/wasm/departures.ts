import {
  instruction,
  type FunctionBody,
  type LocalRun,
  type Module,
  type ModuleFunction,
} from "../../../decode/index.ts";
import {
  definedBody,
  meterBySegment,
  type MeteredBody,
  type MeteredModule,
  type Schedule,
} from "../../../meter/index.ts";
import { findShortfall, type Shortfall } from "./copy-budget.ts";
import { CopyCounter, writeCounted } from "./copy-counter.ts";
import { MOST_LOCALS_AND_OPERANDS } from "./problems.ts";
import { RegisterBodyWriter, type UpperHalves } from "./register-body.ts";
import { assignRegisters, type Departure, type RegisterCode } from "./registers.ts";
import { guardRemainders, REMAINDER_LOCALS } from "./remainder.ts";
import { Surveyor, type Survey } from "./survey.ts";
import { BodyWriter, TRAP_MESSAGES } from "./writer.ts";

/** The most that added code puts on the stack, above what the function had there. */
const ADDED_OPERANDS = 3;

/**
 * A module as Concordium's engine runs it. Functions that the engine runs otherwise than Wasm says are rewritten into
 * Wasm that says what it does, with the same charges. docs/concordium-departures.md lists the cases.
 */
export class DepartingModule implements MeteredModule {
  /** With the locals, globals and stack heights of the rewritten code. */
  readonly module: Module;
  readonly trapMessages = TRAP_MESSAGES;
  /** By function, each with the byte where it is first met. */
  readonly departures = new Map<number, ReadonlyMap<Departure, number>>();
  /** Present if the module has to count its copies. */
  readonly shortfall: Shortfall | undefined;

  private readonly plain: MeteredModule;
  /** For the functions that are rewritten to run on registers. */
  private readonly registerCounts = new Map<number, number>();
  private readonly guarded = new Set<number>();
  private readonly halves: UpperHalves | undefined;

  constructor(
    private readonly original: Module,
    readonly tariff: Schedule,
    copyBudget: boolean,
  ) {
    this.plain = meterBySegment(original, tariff);
    const surveyor = new Surveyor(original, tariff);
    const surveys = original.functions.map(({ body }, index) => body && surveyor.survey(index));
    const flows = surveys.map((survey) => survey?.flow);
    this.shortfall = copyBudget ? findShortfall(original, flows) : undefined;
    if (this.examine(surveys)) {
      const result = this.counterGlobal + 1;
      this.halves = { result, firstGlobal: result + 1, firstArgument: result + 1 + original.globals.length };
      surveys.forEach((survey, index) => survey && this.registerCounts.set(index, this.assign(index).registerCount));
    }
    this.module = this.shortfall || this.registerCounts.size + this.guarded.size > 0 ? this.extendModule() : original;
  }

  body(functionIndex: number): MeteredBody {
    const { locals, localCount } = definedBody(this.module, functionIndex);
    const instructions = this.rewrite(functionIndex);
    if (!this.guarded.has(functionIndex)) return { locals, instructions };
    const allLocals = this.module.functions[functionIndex].type.parameters.length + localCount;
    return { locals, instructions: guardRemainders(instructions, allLocals - countOf(REMAINDER_LOCALS)) };
  }

  private get counterGlobal(): number {
    return this.original.globals.length;
  }

  /** Notes what each function needs, and tells whether any can see the upper half of an i32's register. */
  private examine(surveys: readonly (Survey | undefined)[]): boolean {
    let mixesWidths = false;
    surveys.forEach((survey, index) => {
      if (survey?.needsRemainderGuard) this.guarded.add(index);
      const code = survey?.suspect ? this.assign(index) : undefined;
      if (!code || code.departures.size === 0) return;
      this.departures.set(index, code.departures);
      this.registerCounts.set(index, code.registerCount);
      mixesWidths ||= code.mixesWidths;
    });
    return mixesWidths;
  }

  private assign(functionIndex: number): RegisterCode {
    return assignRegisters(this.original, functionIndex, this.plain.body(functionIndex));
  }

  private rewrite(functionIndex: number): MeteredBody["instructions"] {
    const writer = new BodyWriter();
    const counter = this.shortfall && new CopyCounter(writer, this.counterGlobal);
    if (this.registerCounts.has(functionIndex)) {
      const { type } = this.original.functions[functionIndex];
      new RegisterBodyWriter(writer, this.original, type, this.halves).write(this.assign(functionIndex).steps, counter);
    } else if (counter) {
      writeCounted(writer, this.assign(functionIndex).steps, counter);
    } else {
      return this.plain.body(functionIndex).instructions;
    }
    return writer.instructions;
  }

  private extendModule(): Module {
    const { original, halves, shortfall } = this;
    const longestCall = original.types.reduce((most, { parameters }) => Math.max(most, parameters.length), 0);
    const addedGlobals = halves
      ? halves.firstArgument + Math.min(longestCall, MOST_LOCALS_AND_OPERANDS) - original.globals.length
      : Number(shortfall !== undefined);
    const zero = { type: "i64", mutable: true, initial: instruction("i64.const", 0) } as const;
    return {
      ...original,
      globals: [...original.globals, ...Array.from({ length: addedGlobals }, () => zero)],
      functions: original.functions.map(({ type, body }, index): ModuleFunction => ({
        type,
        body: body && this.extendBody(body, index),
      })),
    };
  }

  private extendBody(body: FunctionBody, functionIndex: number): FunctionBody {
    const registerCount = this.registerCounts.get(functionIndex);
    const isGuarded = this.guarded.has(functionIndex);
    if (registerCount === undefined && !isGuarded && !this.shortfall) return body;
    const own: readonly LocalRun[] =
      registerCount === undefined ? body.locals : [{ count: registerCount, type: "i64" }];
    const locals = [...own, ...(isGuarded ? REMAINDER_LOCALS : [])].filter(({ count }) => count > 0);
    const maxStackHeight = body.maxStackHeight + ADDED_OPERANDS;
    return { ...body, locals, localCount: countOf(locals), maxStackHeight, hasTrailingInstructions: false };
  }
}

function countOf(locals: readonly LocalRun[]): number {
  return locals.reduce((sum, { count }) => sum + count, 0);
}
