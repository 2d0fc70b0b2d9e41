import { InputError } from "../common/errors.ts";
import type { Callable, Instance, Program } from "../machine/index.ts";
import type { Form } from "./form.ts";
import type { TranslatorOptions } from "./options.ts";
import { factoryIn, translationOf } from "./precompiled.ts";
import type { Link } from "./link.ts";
import { translateFunction } from "./translate.ts";

export type Factory = (link: Link) => unknown;

/** One form of one function. */
interface Translated {
  readonly source: string;
  /** For every instance but the leading one. */
  shared?: Factory;
}

interface ProgramCode {
  readonly forms: Map<string, Translated>;
  /**
   * V8 compiles a function's link in as constants only while just one closure has been made of its code. So one
   * instance, which the pool hands out first, gets a compilation of its own.
   */
  hasLeader: boolean;
}

let compilations = 0;
let mayCompile: boolean | undefined;

/** False where making code at run time is forbidden, and the program has no translation from ahead of time. */
export function canRunTranslated(program: Program): boolean {
  // A page reports each attempt as a violation of its policy, so one is made only when it is needed.
  return mayCompile === true || translationOf(program) !== undefined || (mayCompile ??= tryCompiling());
}

/** Translates and compiles functions as they are first called, and keeps them for as long as their program lives. */
export class Factories {
  private readonly programs = new WeakMap<Program, ProgramCode>();
  private readonly leaders = new WeakSet<Instance>();

  constructor(private readonly options: TranslatorOptions) {}

  of({ instance, index }: Callable, form: Form): Factory {
    const precompiled = translationOf(instance.program);
    if (precompiled) return factoryIn(precompiled, index, form.isDeep);
    if (!canRunTranslated(instance.program)) {
      throw new InputError("making code at run time is forbidden here. Use the engine jit, or `tollway compile`");
    }
    const code = this.codeOf(instance.program);
    const key = `${index} ${form.isDeep} ${form.zeros}`;
    let translated = code.forms.get(key);
    if (!translated) {
      translated = { source: translateFunction(instance.program, index, form, this.options) };
      this.options.audit?.(translated.source);
      code.forms.set(key, translated);
    }
    if (!code.hasLeader) this.leaders.add(instance);
    code.hasLeader = true;
    return this.leaders.has(instance) ? compile(translated) : (translated.shared ??= compile(translated));
  }

  private codeOf(program: Program): ProgramCode {
    let code = this.programs.get(program);
    if (!code) this.programs.set(program, (code = { forms: new Map(), hasLeader: false }));
    return code;
  }
}

/** The number keeps V8 from handing back an earlier compilation of the same text. */
function compile({ source }: Translated): Factory {
  return new Function("link", `"use strict";\n${source}//# sourceURL=tollway-${++compilations}`) as Factory;
}

function tryCompiling(): boolean {
  try {
    new Function("");
    return true;
  } catch (error) {
    // A stack that happens to be full says nothing about what is allowed.
    if (error instanceof RangeError) throw error;
    return false;
  }
}
