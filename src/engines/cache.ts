import { decodeModule, elementCount, type Module } from "../decode/index.ts";
import { Instance, Program, type Engine, type Linker, type Rules } from "../machine/index.ts";

export interface CacheBounds {
  readonly programs: number;
  /** What they keep together: modules, routines and generated code. The newest stays whatever its size. */
  readonly programBytes: number;
  /** Instances of one program that wait for a call. */
  readonly idleInstances: number;
  /** What all waiting instances keep together: memories, tables, globals and closures. */
  readonly idleBytes: number;
}

export const CACHE_BOUNDS: CacheBounds = {
  programs: 128,
  programBytes: 192 * 1024 * 1024,
  idleInstances: 8,
  idleBytes: 256 * 1024 * 1024,
};

const BYTES_PER_OBJECT = 72;

interface CachedProgram {
  readonly program: Program;
  readonly idle: Instance[];
  /** The program's `codeBytes` when it was last counted. */
  codeBytes: number;
  lastUse: number;
}

/** Programs by code hash and rules, each with its pool of instances. Whatever was used longest ago goes first. */
export class ProgramCache {
  private readonly byRulesAndHash = new Map<string, Map<string, CachedProgram>>();
  private readonly entries = new Map<Program, CachedProgram>();
  private clock = 0;
  private programBytes = 0;
  private idleBytes = 0;

  constructor(private readonly bounds = CACHE_BOUNDS) {}

  /**
   * `hash` must be a collision-free hash of the bytes. They are asked for only on a miss, and must never change.
   * @throws ModuleError
   */
  load(rules: Rules, hash: string, bytes: () => Uint8Array): Program {
    const entry = this.byRulesAndHash.get(rules.key)?.get(hash) ?? this.add(rules, hash, bytes());
    entry.lastUse = ++this.clock;
    this.countCode(entry);
    return entry.program;
  }

  /**
   * An instance that cannot be told from a new one. Its start function has not run. Instances are shared only between
   * callers that pass the same linker, so keep one linker and let `context` carry what differs. Those that
   * name different engines do not share them either, so that each engine runs its own code.
   * @throws what `new Instance` throws.
   */
  acquire<Context>(program: Program, linker: Linker<Context>, context: Context, engine?: Engine): Instance<Context> {
    const instance =
      (this.takeIdle(program, linker, engine) as Instance<Context> | undefined) ?? create(program, linker);
    instance.context = context;
    instance.engine = engine;
    return instance;
  }

  /** Resets an instance and pools it, however its call ended. Nothing may use it or its memory afterwards. */
  release(instance: Instance): void {
    const entry = this.entries.get(instance.program);
    if (entry) this.countCode(entry);
    if (!entry || instance.memory.footprint > this.bounds.idleBytes) return;
    instance.context = undefined;
    instance.reset();
    // The outermost call releases last, and its instance has the best-optimised code, so it must not be the one to go.
    if (entry.idle.length >= this.bounds.idleInstances) this.dropIdle(entry, 1);
    entry.idle.push(instance);
    this.idleBytes += instance.footprint;
    while (this.idleBytes > this.bounds.idleBytes) this.dropIdle(this.oldest(({ idle }) => idle.length > 0));
  }

  private takeIdle(program: Program, linker: unknown, engine: unknown): Instance | undefined {
    const idle = this.entries.get(program)?.idle ?? [];
    for (let index = idle.length - 1; index >= 0; index--) {
      const instance = idle[index];
      if (instance.linker !== linker || instance.engine !== engine) continue;
      if (index === idle.length - 1) idle.pop();
      else idle.splice(index, 1);
      this.idleBytes -= instance.footprint;
      return instance;
    }
    return undefined;
  }

  private add(rules: Rules, hash: string, bytes: Uint8Array): CachedProgram {
    const program = new Program(decodeModule(bytes, rules), rules, hash);
    const entry = { program, idle: [], codeBytes: 0, lastUse: 0 };
    this.programBytes += decodedBytes(program.module);
    const byHash = this.byRulesAndHash.get(rules.key) ?? new Map<string, CachedProgram>();
    this.byRulesAndHash.set(rules.key, byHash.set(hash, entry));
    this.entries.set(program, entry);
    this.makeRoomFor(entry);
    return entry;
  }

  /** Takes note of the code that the engines have made for a program since it was last counted. */
  private countCode(entry: CachedProgram): void {
    const { codeBytes } = entry.program;
    if (codeBytes === entry.codeBytes) return;
    this.programBytes += codeBytes - entry.codeBytes;
    entry.codeBytes = codeBytes;
    this.makeRoomFor(entry);
  }

  private makeRoomFor(kept: CachedProgram): void {
    const { entries, bounds } = this;
    while (entries.size > 1 && (entries.size > bounds.programs || this.programBytes > bounds.programBytes)) {
      this.evict(this.oldest((entry) => entry !== kept));
    }
  }

  private oldest(qualifies: (entry: CachedProgram) => boolean): CachedProgram {
    return [...this.entries.values()].filter(qualifies).reduce((a, b) => (a.lastUse <= b.lastUse ? a : b));
  }

  private evict(entry: CachedProgram): void {
    const { program } = entry;
    this.dropIdle(entry);
    this.programBytes -= decodedBytes(program.module) + entry.codeBytes;
    this.entries.delete(program);
    const byHash = this.byRulesAndHash.get(program.rules.key);
    byHash?.delete(program.hash);
    if (byHash?.size === 0) this.byRulesAndHash.delete(program.rules.key);
  }

  private dropIdle({ idle }: CachedProgram, count = idle.length): void {
    for (const instance of idle.splice(0, count)) this.idleBytes -= instance.footprint;
  }
}

function create<Context>(program: Program, linker: Linker<Context>): Instance<Context> {
  const instance = new Instance(program, linker);
  instance.seal();
  return instance;
}

/** An estimate of what a decoded module keeps. A declaration of a few bytes becomes an object or two. */
function decodedBytes(module: Module): number {
  const { types, functions, globals, imports, exports, elements, data, customSections } = module;
  const declarations = [types, functions, globals, imports, elements, data, customSections];
  let objects = declarations.reduce((sum, { length }) => sum + 3 * length, 2 * exports.size + elementCount(module));
  for (const { parameters, results } of types) objects += (parameters.length + results.length) >> 3;
  for (const { body } of functions) objects += body?.locals.length ?? 0;
  return module.bytes.length + BYTES_PER_OBJECT * objects;
}

/** One cache serves the whole process, so that a new chain starts with warm code. */
export const programs = new ProgramCache();
