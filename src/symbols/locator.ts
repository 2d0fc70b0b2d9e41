import type { Instruction } from "../decode/index.ts";
import { observedEngine, type Observer, type Probe } from "../interpret/index.ts";
import type { Engine, Program, Trap } from "../machine/index.ts";
import { stretchesOf, type Stretch } from "./stretches.ts";
import type { SymbolTable } from "./table.ts";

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
}

/** For a trap's `stack`, this has the byte at which each function stood. Hosts hand that very array on. */
const positionsByStack = new WeakMap<readonly number[], (number | undefined)[]>();

/** Follows where each running function stands, so that a trap can be given its lines. */
export class Locator implements Observer {
  private readonly running: (Stretch | undefined)[] = [];

  constructor(
    private readonly table: SymbolTable,
    /** This makes a probe that also runs with each stretch. */
    private readonly furtherProbe?: (program: Program, functionIndex: number, stretch: Stretch) => Probe,
  ) {}

  enter(): void {
    this.running.push(undefined);
  }

  leave(trap?: Trap): void {
    const stretch = this.running.pop();
    if (!trap) return;
    const positions = positionsByStack.get(trap.stack) ?? [];
    positionsByStack.set(trap.stack, positions);
    if (positions.length < trap.stack.length) positions[trap.stack.length - 1] = stretch?.position;
  }

  probesOf(program: Program, instructions: readonly Instruction[], functionIndex: number): Map<number, Probe> {
    const { running } = this;
    const map = this.table.mapOf(program);
    const stretches = map?.symbols.hasLines ? stretchesOf(program, instructions, map) : [];
    return new Map(
      stretches.map((stretch) => {
        const further = this.furtherProbe?.(program, functionIndex, stretch);
        const probe = (): void => {
          running[running.length - 1] = stretch;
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
  const [map, positions] = [table.mapOf(program), positionsByStack.get(stack)];
  return stack.map((index, depth) => {
    const position = positions?.[depth];
    const source = (position === undefined ? [] : (map?.placesAt(position) ?? [])).flatMap(({ inlined, file, line }) =>
      file ? { inlined, file: file.name, line: line > 0 ? line : undefined, isOwn: file.isOwn } : [],
    );
    return { index, name: table.nameOf(program, index), ...(source.length > 0 && { source }) };
  });
}
