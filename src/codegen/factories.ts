import { InputError } from "../common/errors.ts";
import type { Callable, Instance, Program } from "../machine/index.ts";
import type { Form } from "./form.ts";
import type { TranslatorOptions } from "./options.ts";
import { factoryIn, translationOf } from "./precompiled.ts";
import type { Link } from "./link.ts";
import { translateFunction } from "./translate.ts";

export type Factory = (link: Link) => unknown;

interface ProgramCode {
  /** These two are by function and form. Sources are kept only where they suit every instance. */
  readonly sources: Map<string, string>;
  /** For every instance but the leading one. */
  readonly shared: Map<string, Factory>;
  /**
   * V8 compiles a function's link in as constants only while just one closure has been made of its code. So one
   * instance, which the pool hands out first, gets a compilation of its own.
   */
  hasLeader: boolean;
}

/** Estimates of V8's heap: the text, bytecode, feedback and machine code of a compilation, and one closure of it. */
const BYTES_PER_CHARACTER = 4;
const BYTES_PER_COMPILATION = 1500;
const BYTES_PER_CLOSURE = 400;

let compilations = 0;
let mayCompile: boolean | undefined;

/** False where making code at run time is forbidden. A page reports each attempt, so ask only when it is needed. */
export function canCompile(): boolean {
  return (mayCompile ??= tryCompiling());
}

/** False where making code at run time is forbidden, and the program has no translation from ahead of time. */
export function canRunTranslated(program: Program): boolean {
  return mayCompile === true || translationOf(program) !== undefined || canCompile();
}

/** Translates and compiles functions as they are first needed, and keeps them for as long as their program lives. */
export class Factories {
  private readonly programs = new WeakMap<Program, ProgramCode>();
  private readonly leaders = new WeakSet<Instance>();

  constructor(
    private readonly options: TranslatorOptions,
    /** Whether a translated function may have callees that are not. */
    private readonly isTiered: boolean,
  ) {}

  of({ instance, index }: Callable, form: Form): Factory {
    const { program } = instance;
    // What takes over a frame serves that frame alone, and is not kept.
    if (form.loopAt !== undefined) return compile(this.translate(program, index, form, isColdIn(instance)));
    instance.codeBytes += BYTES_PER_CLOSURE;
    // A stored translation cannot call cold functions, so it is run without tiers.
    const precompiled = this.isTiered ? undefined : translationOf(program);
    if (precompiled) return factoryIn(precompiled, index, form.isDeep);
    if (!canCompile()) {
      throw new InputError("making code at run time is forbidden here. Use the engine auto, or `tollway compile`");
    }
    const code = this.codeOf(program);
    if (!code.hasLeader) this.leaders.add(instance);
    code.hasLeader = true;
    const key = `${index} ${form.isDeep} ${form.zeros}`;
    const isLeader = this.leaders.has(instance);
    let factory = isLeader ? undefined : code.shared.get(key);
    if (factory) return factory;
    const mayBeCold = this.isTiered ? (isLeader ? isColdIn(instance) : () => true) : undefined;
    const source = code.sources.get(key) ?? this.translate(program, index, form, mayBeCold);
    if (!mayBeCold) code.sources.set(key, source);
    factory = compile(source);
    if (!isLeader) code.shared.set(key, factory);
    program.codeBytes += BYTES_PER_COMPILATION + BYTES_PER_CHARACTER * source.length;
    return factory;
  }

  private translate(program: Program, index: number, form: Form, mayBeCold: TranslatorOptions["mayBeCold"]): string {
    const source = translateFunction(program, index, form, { ...this.options, mayBeCold });
    this.options.audit?.(source);
    return source;
  }

  private codeOf(program: Program): ProgramCode {
    let code = this.programs.get(program);
    if (!code) this.programs.set(program, (code = { sources: new Map(), shared: new Map(), hasLeader: false }));
    return code;
  }
}

function isColdIn(instance: Instance): (functionIndex: number) => boolean {
  return (functionIndex) => !instance.callee(functionIndex).isHot;
}

/** The number keeps V8 from handing back an earlier compilation of the same text. */
function compile(source: string): Factory {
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
