import type { Callable, Instance, Program } from "../machine/index.ts";
import type { TranslatorOptions } from "./options.ts";
import type { Surroundings } from "./surroundings.ts";
import { translateFunction } from "./translate.ts";

export type Factory = (link: Surroundings) => unknown;

/** One form of one function. */
interface Translation {
  readonly source: string;
  /** For every instance but the leading one. */
  shared?: Factory;
}

interface ProgramCode {
  readonly translations: Map<number, Translation>;
  /**
   * V8 compiles a function's surroundings in as constants only while just one closure has been made of its code. So one
   * instance, which the pool hands out first, gets a compilation of its own.
   */
  hasLeader: boolean;
}

let compilations = 0;

/** Translates and compiles functions as they are first called, and keeps them for as long as their program lives. */
export class Factories {
  private readonly programs = new WeakMap<Program, ProgramCode>();
  private readonly leaders = new WeakSet<Instance>();

  constructor(private readonly options: TranslatorOptions) {}

  of({ instance, index }: Callable, isDeep: boolean): Factory {
    const code = this.codeOf(instance.program);
    const key = 2 * index + Number(isDeep);
    let translation = code.translations.get(key);
    if (!translation) {
      translation = { source: translateFunction(instance.program, index, isDeep, this.options) };
      this.options.audit?.(translation.source);
      code.translations.set(key, translation);
    }
    if (!code.hasLeader) this.leaders.add(instance);
    code.hasLeader = true;
    return this.leaders.has(instance) ? compile(translation) : (translation.shared ??= compile(translation));
  }

  private codeOf(program: Program): ProgramCode {
    let code = this.programs.get(program);
    if (!code) this.programs.set(program, (code = { translations: new Map(), hasLeader: false }));
    return code;
  }
}

/** The number keeps V8 from handing back an earlier compilation of the same text. */
function compile({ source }: Translation): Factory {
  return new Function("link", `"use strict";\n${source}//# sourceURL=tollway-${++compilations}`) as Factory;
}
