import { decodeModule } from "../decode/index.ts";
import { Instance, Program, type Engine, type Linker, type Rules } from "../machine/index.ts";

export interface CacheBounds {
  readonly programs: number;
  /** The sizes of their modules, together. The newest program stays whatever its size. */
  readonly moduleBytes: number;
  /** Instances of one program that wait for a call. */
  readonly idleInstances: number;
  /** The memories of all waiting instances, together. */
  readonly idleBytes: number;
}

export const CACHE_BOUNDS: CacheBounds = {
  programs: 128,
  moduleBytes: 32 * 1024 * 1024,
  idleInstances: 8,
  idleBytes: 256 * 1024 * 1024,
};

interface CachedProgram {
  readonly program: Program;
  readonly idle: Instance[];
  lastUse: number;
}

/** Programs by code hash and rules, each with its pool of instances. Whatever was used longest ago goes first. */
export class ProgramCache {
  private readonly byRulesAndHash = new Map<string, Map<string, CachedProgram>>();
  private readonly entries = new Map<Program, CachedProgram>();
  private clock = 0;
  private moduleBytes = 0;
  private idleBytes = 0;

  constructor(private readonly bounds = CACHE_BOUNDS) {}

  /**
   * `hash` must be a collision-free hash of the bytes. They are asked for only on a miss, and must never change.
   * @throws ModuleError
   */
  load(rules: Rules, hash: string, bytes: () => Uint8Array): Program {
    const entry = this.byRulesAndHash.get(rules.key)?.get(hash) ?? this.add(rules, hash, bytes());
    entry.lastUse = ++this.clock;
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
    if (!entry || footprint(instance) > this.bounds.idleBytes) return;
    instance.context = undefined;
    instance.reset();
    // The outermost call releases last, and its instance has the best-optimised code, so it must not be the one to go.
    if (entry.idle.length >= this.bounds.idleInstances) this.dropIdle(entry, 1);
    entry.idle.push(instance);
    this.idleBytes += footprint(instance);
    while (this.idleBytes > this.bounds.idleBytes) this.dropIdle(this.oldest(({ idle }) => idle.length > 0));
  }

  private takeIdle(program: Program, linker: unknown, engine: unknown): Instance | undefined {
    const idle = this.entries.get(program)?.idle ?? [];
    for (let index = idle.length - 1; index >= 0; index--) {
      const instance = idle[index];
      if (instance.linker !== linker || instance.engine !== engine) continue;
      if (index === idle.length - 1) idle.pop();
      else idle.splice(index, 1);
      this.idleBytes -= footprint(instance);
      return instance;
    }
    return undefined;
  }

  private add(rules: Rules, hash: string, bytes: Uint8Array): CachedProgram {
    const entry = { program: new Program(decodeModule(bytes, rules), rules, hash), idle: [], lastUse: 0 };
    this.moduleBytes += bytes.length;
    while (this.entries.size > 0 && this.isFull()) this.evict(this.oldest(() => true));
    const byHash = this.byRulesAndHash.get(rules.key) ?? new Map<string, CachedProgram>();
    this.byRulesAndHash.set(rules.key, byHash.set(hash, entry));
    this.entries.set(entry.program, entry);
    return entry;
  }

  private isFull(): boolean {
    return this.entries.size >= this.bounds.programs || this.moduleBytes > this.bounds.moduleBytes;
  }

  private oldest(qualifies: (entry: CachedProgram) => boolean): CachedProgram {
    return [...this.entries.values()].filter(qualifies).reduce((a, b) => (a.lastUse <= b.lastUse ? a : b));
  }

  private evict(entry: CachedProgram): void {
    const { program } = entry;
    this.dropIdle(entry);
    this.moduleBytes -= program.module.bytes.length;
    this.entries.delete(program);
    const byHash = this.byRulesAndHash.get(program.rules.key);
    byHash?.delete(program.hash);
    if (byHash?.size === 0) this.byRulesAndHash.delete(program.rules.key);
  }

  private dropIdle({ idle }: CachedProgram, count = idle.length): void {
    for (const instance of idle.splice(0, count)) this.idleBytes -= footprint(instance);
  }
}

function create<Context>(program: Program, linker: Linker<Context>): Instance<Context> {
  const instance = new Instance(program, linker);
  instance.seal();
  return instance;
}

function footprint({ memory }: Instance): number {
  return memory.bytes.length;
}

/** One cache serves the whole process, so that a new chain starts with warm code. */
export const programs = new ProgramCache();
