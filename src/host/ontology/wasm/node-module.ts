import {
  EMPTY_TYPE,
  instruction,
  PAGE_BYTES,
  readBody,
  type Instruction,
  type Limits,
  type Module,
  type ModuleFunction,
} from "../../../decode/index.ts";
import { definedBody, type MeteredBody, type MeteredModule, type Tariff } from "../../../meter/index.ts";
import { leftoverLocals, LeftoverWriter, TRAP_MESSAGES } from "./leftovers.ts";
import { deepFunctions, survey, type Survey } from "./survey.ts";
import { Walk } from "./walk.ts";

/** The instructions before which the node pays for the steps since the last of them, and for that one (`Compile`). */
const PAYING = new Set("unreachable block loop if else end br br_if br_table return call call_indirect".split(" "));
/** The most that added code puts on the stack, above what the function had there. */
const ADDED_OPERANDS = 2;

/** A module as the node's interpreter runs it. The engines' counter holds steps, which `CurrentFrame` turns into gas. */
export class NodeModule implements MeteredModule {
  readonly module: Module;
  /** The gas of a call that passes the step limit is that of the last run that it could pay for. */
  readonly tariff: Tariff = { sizePrices: {}, exhaustion: "keeps-rest" };
  readonly trapMessages = TRAP_MESSAGES;
  /** By function; undefined for an import. */
  readonly surveys: readonly (Survey | undefined)[];
  /**
   * The node counts a call of an import towards its call depth (`VM.call`), and the engines do not. So where the limit
   * is within reach, such a call is preceded by one of an added empty function. These are the functions that do so.
   */
  private readonly probing: ReadonlySet<number>;
  private readonly tableHasImports: boolean;

  constructor(
    private readonly original: Module,
    limits: Limits,
  ) {
    const { functions, elements } = original;
    this.surveys = functions.map(({ body }, index) => body && survey(original, index));
    this.tableHasImports = elements.some(({ items }) => items.some(({ index }) => !functions[index]?.body));
    const deep = [...deepFunctions(original, this.surveys, limits.callDepth)];
    const callsImport = (index: number) => [...(this.surveys[index]?.callees ?? [])].some((each) => this.isHost(each));
    this.probing = new Set(deep.filter(callsImport));
    this.module = { ...original, ...segmentsAsLoaded(original, limits), functions: this.extendFunctions() };
  }

  body(functionIndex: number): MeteredBody {
    const body = definedBody(this.module, functionIndex);
    const isProbe = functionIndex === this.original.functions.length;
    return { locals: body.locals, instructions: isProbe ? readBody(this.module, body) : this.write(functionIndex) };
  }

  private write(functionIndex: number): Instruction[] {
    const { original } = this;
    const body = definedBody(original, functionIndex);
    const walk = new Walk(original, functionIndex);
    const output: Instruction[] = [];
    const firstAdded = original.functions[functionIndex].type.parameters.length + body.localCount;
    const rewriter = this.surveys[functionIndex]?.isRewritten && new LeftoverWriter(output, walk, firstAdded);
    /** A `br` or `br_if` to the function's own label lands before the charge for its last run, and pays that too. */
    const exits: Instruction[] = [];
    let [steps, start, lastRun] = [0, body.start, 0];
    for (const given of readBody(original, body)) {
      const { name } = given.operator;
      if (walk.isLive && steps++ === 0) start = given.position;
      if (name === "end" && walk.blocks.length === 1) lastRun = Math.max(steps, 1);
      if (walk.isLive && PAYING.has(name)) {
        output.push(instruction("charge", start, { index: steps }));
        steps = 0;
        if (name === "br_if" && walk.isFunctionLabel(given.index)) exits.push(given);
        if (name === "br" && walk.isFunctionLabel(given.index)) {
          const charge = instruction("charge", given.position);
          exits.push(charge);
          output.push(charge);
        }
        const callee = name === "call" ? given.index : name === "call_indirect" ? original.functions.length : -1;
        if (callee >= 0 && this.probing.has(functionIndex) && this.isHost(callee)) {
          output.push(instruction("call", given.position, { index: original.functions.length }));
        }
      }
      if (rewriter) rewriter.write(given);
      else output.push(given);
      walk.pass(given);
    }
    for (const exit of exits) exit[exit.operator.name === "br_if" ? "second" : "index"] = lastRun;
    return output;
  }

  /** Whether a callee of a survey is an import, or a table that holds one. */
  private isHost(callee: number): boolean {
    const { functions } = this.original;
    return callee === functions.length ? this.tableHasImports : !functions[callee].body;
  }

  private extendFunctions(): ModuleFunction[] {
    const functions = this.original.functions.map(({ type, body }, index): ModuleFunction => {
      if (!body || !this.surveys[index]?.isRewritten) return { type, body };
      const locals = [...body.locals, ...leftoverLocals(body.maxStackHeight)];
      const localCount = locals.reduce((sum, { count }) => sum + count, 0);
      return { type, body: { ...body, locals, localCount, maxStackHeight: body.maxStackHeight + ADDED_OPERANDS } };
    });
    const [prober] = this.probing;
    if (prober === undefined) return functions;
    // The empty function's one instruction is the `end` of another.
    const lender = definedBody(this.original, prober);
    const body = { ...lender, start: lender.end - 1, locals: [], localCount: 0, maxStackHeight: 0, makesCalls: false };
    return [...functions, { type: EMPTY_TYPE, body }];
  }
}

/**
 * A memory grows past the maximum that it declares (`growMemory`). Data beyond its first size is dropped, if it lies
 * within that maximum (`populateLinearMemory`, `CompileModule`). A table grows to hold its elements (`populateTables`).
 */
function segmentsAsLoaded(module: Module, limits: Limits): Pick<Module, "memories" | "data" | "tables"> {
  const [memory] = module.memories;
  const data = module.data.map((segment) => {
    if (!memory || !segment.offset) return segment;
    const [address, size] = [segment.offset.index >>> 0, memory.minimum * PAGE_BYTES];
    const end = address + segment.end - segment.start;
    if (end <= size || end > (memory.maximum ?? limits.memoryPages) * PAGE_BYTES) return segment;
    const offset = instruction("i32.const", segment.offset.position, { index: Math.min(address, size) });
    return { ...segment, offset, end: segment.start + Math.max(0, size - address) };
  });
  const needed = module.elements.reduce(
    (most, { offset, items }) => Math.max(most, ((offset?.index ?? 0) >>> 0) + items.length),
    0,
  );
  const tables = module.tables.map((table) =>
    needed > table.minimum && needed <= limits.tableElements ? { ...table, minimum: needed, maximum: needed } : table,
  );
  return { memories: module.memories.map(({ minimum }) => ({ minimum, maximum: undefined })), data, tables };
}
