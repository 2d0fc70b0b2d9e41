import { isReferenceType, type LocalTypes } from "../decode/index.ts";
import { wordCount } from "../machine/index.ts";
import { RESULT_SLOT } from "./support/index.ts";
import { identifier, type Identifier } from "./syntax.ts";

/** One word of a Wasm local, or a temporary. */
export class Variable {
  /** Shared by every mention, so that changing it in place moves the variable. */
  readonly node: Identifier;
  /** For a temporary, how many things still need its value. */
  holds = 0;
  /** About how often the code since the last `takeUses` mentions it, and whether that code sets it. */
  uses = 0;
  isAssigned = false;

  constructor(
    name: string,
    /** Its place in the frame of a function that is split. */
    readonly slot: number,
    /** The index of its Wasm local, or -1 for a temporary. */
    readonly local: number,
    readonly isReference: boolean,
  ) {
    this.node = identifier(name);
  }
}

/** Makes variables as they are first needed, so that locals which are never mentioned cost nothing. */
export class Variables {
  readonly all: Variable[] = [];
  private readonly locals = new Map<number, Variable[]>();
  private readonly free: Variable[] = [];
  private readonly expiring: Variable[] = [];
  private temporaries = 0;
  private used: Variable[] = [];

  constructor(private readonly types: LocalTypes) {}

  get localCount(): number {
    return this.types.count;
  }

  /** `l3`, and for a 64-bit local `h3` too. */
  local(index: number): Variable[] {
    let words = this.locals.get(index);
    if (!words) {
      const type = this.types.at(index);
      words = [this.create(`l${index}`, index, isReferenceType(type))];
      if (wordCount(type) === 2) words.push(this.create(`h${index}`, index, false));
      this.locals.set(index, words);
    }
    return words;
  }

  /** One whose value nothing needs. It is free again after the present instruction, unless it is held. */
  temporary(): Variable {
    const variable = this.free.pop() ?? this.create(`t${this.temporaries++}`, -1, false);
    this.hold(variable);
    this.release(variable);
    return variable;
  }

  assign(variable: Variable): void {
    this.use(variable);
    variable.isAssigned = true;
  }

  hold(variable: Variable): void {
    this.use(variable);
    if (variable.local < 0) variable.holds++;
  }

  /** Takes effect after the present instruction, whose result thus never overwrites an operand. */
  release(variable: Variable): void {
    this.use(variable);
    if (variable.local < 0) this.expiring.push(variable);
  }

  endInstruction(): void {
    while (this.expiring.length > 0) {
      const variable = this.expiring.pop() as Variable;
      if (--variable.holds === 0) this.free.push(variable);
    }
  }

  /** Gives the variables that have been used, the most used first, and those that have been set. Then starts afresh. */
  takeUses(): { used: Variable[]; assigned: Set<Variable> } {
    const used = this.used.sort((a, b) => b.uses - a.uses);
    const assigned = new Set(used.filter(({ isAssigned }) => isAssigned));
    for (const variable of used) [variable.uses, variable.isAssigned] = [0, false];
    this.used = [];
    return { used, assigned };
  }

  private use(variable: Variable): void {
    if (variable.uses++ === 0) this.used.push(variable);
  }

  private create(name: string, local: number, isReference: boolean): Variable {
    const variable = new Variable(name, RESULT_SLOT + 1 + this.all.length, local, isReference);
    this.all.push(variable);
    return variable;
  }
}
