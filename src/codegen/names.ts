import type { Surroundings } from "./surroundings.ts";
import type { SUPPORT } from "./support/index.ts";
import * as js from "./syntax.ts";

/** The one parameter of a function's factory. */
export const LINK = js.identifier("link");

export const DEPTH = js.identifier("depth");
export const GAS = js.identifier("gas");
export const VIEW = js.identifier("view");
/** The case to go on with, and the loop around the `switch`. */
export const NEXT = js.identifier("next");
export const DISPATCH = js.identifier("dispatch");
/** The array in which the parts of a split function share its variables. */
export const FRAME = js.identifier("frame");

type Indexed = "global" | "table" | "type" | "import" | "callable";
type Single = "instance" | "memory" | "view" | "dirty" | "codeOf" | "deepCodeOf" | "overflow";
export type SupportName = keyof typeof SUPPORT;

/**
 * What a function takes from outside. Its factory binds each once, to a variable that is never set again, and V8 then
 * compiles it in as a constant: `var global0 = link.global(0), imul = link.support.imul`.
 */
export class Bindings {
  private readonly declarations = new Map<string, js.Declaration>();

  get all(): js.Declaration[] {
    return [...this.declarations.values()];
  }

  single(name: Single & keyof Surroundings): js.Identifier {
    return this.declarations.get(name)?.[0] ?? this.bind(name, js.member(LINK, name));
  }

  indexed(kind: Indexed & keyof Surroundings, index: number): js.Identifier {
    const name = kind + index;
    return this.declarations.get(name)?.[0] ?? this.bind(name, js.call(js.member(LINK, kind), [js.number(index)]));
  }

  support(name: SupportName): js.Identifier {
    return this.declarations.get(name)?.[0] ?? this.bind(name, js.member(js.member(LINK, "support"), name));
  }

  /**
   * A function of the module, translated when it is first called: `(f4 ??= link.code(4))`. A stub in its place would
   * be a second target at the call, and V8 inlines only where it has seen one.
   */
  callee(index: number, kind: "code" | "deepCode"): js.Expression {
    const name = `${kind === "code" ? "f" : "deep"}${index}`;
    const variable = this.declarations.get(name)?.[0] ?? this.bind(name, undefined);
    return js.assignment(variable, js.call(js.member(LINK, kind), [js.number(index)]), "??=");
  }

  bind(name: string, value: js.Expression | undefined): js.Identifier {
    const variable = js.identifier(name);
    this.declarations.set(name, [variable, value]);
    return variable;
  }
}
