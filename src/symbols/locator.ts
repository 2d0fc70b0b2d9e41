import type { Instruction } from "../decode/index.ts";
import { observedEngine, type Observer, type Probe } from "../interpret/index.ts";
import type { Engine, Program, Trap } from "../machine/index.ts";
import type { Place } from "./dwarf/index.ts";
import { stretchesOf, type Stretch } from "./stretches.ts";
import type { SourceMap, SymbolTable } from "./table.ts";

/** A line of source in a trap's stack. */
export interface SourceLine {
  /** This is the symbol of the function, if the compiler inlined it into the Wasm function. */
  readonly inlined?: string;
  readonly file: string;
  /** It is absent where the compiler has merged code from several lines. */
  readonly line?: number;
  /** It is false in a standard library or a dependency. */
  readonly isOwn: boolean;
}

/** A Wasm function in a trap's stack. */
export interface StackFrame {
  readonly index: number;
  /** This is the name as the module or its symbols spell it. */
  readonly name?: string;
  /** With DWARF, this has the line that was running, and then each inlined call that led there. */
  readonly source?: readonly SourceLine[];
  /** This is set where the compiler has joined several panics into one. `source` is then of the test that led there. */
  readonly isNear?: true;
}

/** This is where a running function stands, and the last byte with a line that it ran on the way. */
interface Standing {
  stretch: Stretch | undefined;
  lead: number;
}

/** For a trap's `stack`, this has where each function stood. Hosts hand that very array on. */
const standingsByStack = new WeakMap<readonly number[], (Standing | undefined)[]>();

/** Follows where each running function stands, so that a trap can be given its lines. */
export class Locator implements Observer {
  private readonly running: Standing[] = [];

  constructor(
    private readonly table: SymbolTable,
    /** This makes a probe that also runs with each stretch. */
    private readonly furtherProbe?: (program: Program, functionIndex: number, stretch: Stretch) => Probe,
  ) {}

  enter(): void {
    this.running.push({ stretch: undefined, lead: -1 });
  }

  leave(trap?: Trap): void {
    const standing = this.running.pop();
    if (!trap) return;
    const standings = standingsByStack.get(trap.stack) ?? [];
    standingsByStack.set(trap.stack, standings);
    if (standings.length < trap.stack.length) standings[trap.stack.length - 1] = standing;
  }

  probesOf(program: Program, instructions: readonly Instruction[], functionIndex: number): Map<number, Probe> {
    const { running } = this;
    const map = this.table.mapOf(program);
    const stretches = map?.symbols.hasLines ? stretchesOf(program, instructions, map) : [];
    return new Map(
      stretches.map((stretch) => {
        const further = this.furtherProbe?.(program, functionIndex, stretch);
        const probe = (): void => {
          const standing = running[running.length - 1];
          standing.stretch = stretch;
          if (!stretch.isDoomed) standing.lead = stretch.lead ?? standing.lead;
          further?.();
        };
        return [stretch.at, probe];
      }),
    );
  }
}

/** Runs the modules that have lines on the interpreter, with probes, and leaves the rest to `usual`. */
export function locatingEngine(table: SymbolTable, usual: Engine): Engine {
  const observed = observedEngine(new Locator(table));
  return (callee, words) => (table.mapOf(callee.instance.program)?.symbols.hasLines ? observed : usual)(callee, words);
}

export function describeStack(table: SymbolTable, program: Program, stack: readonly number[]): StackFrame[] {
  const [map, standings] = [table.mapOf(program), standingsByStack.get(stack)];
  return stack.map((index, depth) => {
    const standing = standings?.[depth];
    const { places, isNear } = map && standing ? placesOf(map, standing) : { places: [], isNear: false };
    const source = places.flatMap(({ inlined, file, line }) =>
      file ? { inlined, file: file.name, line: line > 0 ? line : undefined, isOwn: file.isOwn } : [],
    );
    return {
      index,
      name: table.nameOf(program, index),
      ...(source.length > 0 && { source }),
      ...(isNear && { isNear }),
    };
  });
}

/**
 * An optimiser joins like panics into one, and gives that only the outer lines which they have in common. The code that
 * ran just before still has its own line, and stands in if it lies within those.
 */
function placesOf(map: SourceMap, { stretch, lead }: Standing): { places: Place[]; isNear: boolean } {
  const places = stretch ? map.placesAt(stretch.position) : [];
  const common = places.slice(places.findLastIndex(({ line }) => line === 0) + 1);
  const before = lead >= 0 && (stretch?.isDoomed || common.length < places.length) ? map.placesAt(lead) : [];
  const extra = before.length - common.length;
  const isWithin =
    extra > 0 &&
    common.every(({ file, line }, at) => before[extra + at].file === file && before[extra + at].line === line);
  const isNear = isWithin && before.slice(0, extra).some(({ file }) => file?.isOwn);
  return { places: isNear ? before : places, isNear };
}
