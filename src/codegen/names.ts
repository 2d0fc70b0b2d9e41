import type { Form } from "./form.ts";
import type { Link } from "./link.ts";
import type { SUPPORT } from "./support/index.ts";
import * as js from "./syntax.ts";

/** The one parameter of a function's factory. */
const LINK = js.identifier("link");

export const DEPTH = js.identifier("depth");
export const GAS = js.identifier("gas");
export const VIEW = js.identifier("view");
export const CALLEE = js.identifier("callee");
/** The case to go on with, and the loop around the `switch`. */
export const NEXT = js.identifier("next");
export const DISPATCH = js.identifier("dispatch");
/** The array in which the parts of a split function share its variables. */
export const FRAME = js.identifier("frame");
/** The `PausedFrame` that a function takes over. */
export const PAUSED = js.identifier("paused");

type Indexed = "global" | "table" | "slotTypes" | "slotCodes" | "type" | "import" | "callable";
type Single = "instance" | "memory" | "view" | "dirty" | "codeInSlot" | "deepCodeOf" | "overflow";
export type SupportName = keyof typeof SUPPORT;

/**
 * Inside a loop, V8 finds out too late that a variable of the factory is a constant, and checks the array's kind and
 * reads its length and address at each use. It knows in time of a local that was set before the loop.
 */
const COPIED = new Set(["view", "dirty", "resultWords"]);

/**
 * What a function takes from outside. Its factory binds each once, to a variable that is never set again, and V8 then
 * compiles it in as a constant: `var global0 = link.global(0), imul = link.support.imul`.
 */
export class Bindings {
  private readonly variables = new Map<string, js.Identifier>();
  /** The variables of the factory. */
  readonly all: js.Declaration[] = [];
  /** Locals of the function, each with the factory's variable that it starts from. */
  readonly copies: js.Declaration[] = [];

  constructor(private readonly makesCopies: boolean) {}

  single(name: Single & keyof Link): js.Identifier {
    return this.variables.get(name) ?? this.bind(name, js.member(LINK, name));
  }

  indexed(kind: Indexed & keyof Link, index: number): js.Identifier {
    const name = kind + index;
    return this.variables.get(name) ?? this.bind(name, js.call(js.member(LINK, kind), [js.number(index)]));
  }

  support(name: SupportName): js.Identifier {
    return this.variables.get(name) ?? this.bind(name, js.member(js.member(LINK, "support"), name));
  }

  /**
   * A function of the module, translated when it is first called: `(f4 ??= link.code(4))`. A stub in its place would
   * be a second target at the call, and V8 inlines only where it has seen one.
   */
  callee(index: number, { isDeep, zeros }: Form): js.Assignment {
    const name = `${isDeep ? "deep" : "f"}${index}${zeros === 0 ? "" : `_${zeros}`}`;
    const numbers = (zeros === 0 ? [index] : [index, zeros]).map(js.number);
    const variable = this.variables.get(name) ?? this.bind(name, undefined);
    return js.assignment(variable, js.call(js.member(LINK, isDeep ? "deepCode" : "code"), numbers), "??=");
  }

  /** What runs a function in the lower tier. */
  coldCallee(index: number, { isDeep }: Form): js.Expression {
    return js.call(js.member(LINK, isDeep ? "coldDeepCode" : "coldCode"), [js.number(index)]);
  }

  bind(name: string, value: js.Expression | undefined): js.Identifier {
    const variable = js.identifier(name);
    const outer = this.makesCopies && COPIED.has(name) ? js.identifier(`outer_${name}`) : variable;
    if (outer !== variable) this.copies.push([variable, outer]);
    this.variables.set(name, variable);
    this.all.push([outer, value]);
    return variable;
  }
}
