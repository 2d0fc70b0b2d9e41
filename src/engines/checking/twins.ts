import type { Import } from "../../decode/index.ts";
import { Callable, Global, Instance, Memory, Table } from "../../machine/index.ts";
import type { External, HostFunction, Program, Word } from "../../machine/index.ts";

/**
 * Copies of instances, on which one engine runs while its host calls are watched. An instance's own imports cannot
 * be watched, since translated code has bound them.
 */
export class Twins {
  private readonly twins = new WeakMap<object, object>();
  private readonly originals = new WeakMap<Instance, Instance>();

  constructor(
    /** Gives what a twin imports in place of a host function. */
    private readonly intercept: (imported: Callable) => HostFunction,
    private readonly sharesMemory: boolean,
  ) {}

  instance(real: Instance): Instance {
    return this.twinOf(real, () => {
      const twin = new Instance(withoutSegments(real.program), (wanted) => this.importFor(real, wanted));
      this.originals.set(twin, real);
      // Instances that share a part must have twins that share it too, whichever of them defines it.
      return Object.assign(twin, {
        program: real.program,
        memory: this.memory(real.memory),
        tables: real.tables.map((table) => this.twinOf(table, () => emptyLike(table, real))),
        globals: real.globals.map((global) => this.global(global)),
      });
    });
  }

  memory(real: Memory): Memory {
    return this.sharesMemory ? real : this.twinOf(real, () => new Memory(real.type, real.maximumPages));
  }

  readonly toTwin = (word: Word): Word =>
    word instanceof Callable ? this.instance(word.instance).function(word.index) : word;

  readonly toReal = (word: Word): Word =>
    word instanceof Callable ? (this.originals.get(word.instance) as Instance).function(word.index) : word;

  /** Gives the twin all that the instance holds outside its memory. */
  pull(real: Instance): void {
    copyParts(real, this.instance(real), this.toTwin);
  }

  push(real: Instance): void {
    copyParts(this.instance(real), real, this.toReal);
  }

  /** The real memory and tables serve for linking only. */
  private importFor(real: Instance, { kind, index }: Import): External {
    if (kind === "memory") return real.memory;
    if (kind === "table") return real.tables[index];
    if (kind === "global") return this.global(real.globals[index]);
    const imported = real.function(index);
    return imported.instance === real ? this.intercept(imported) : (this.toTwin(imported) as Callable);
  }

  private global(real: Global): Global {
    return this.twinOf(real, () => new Global(real.type, real.reference === null ? real.words : [null]));
  }

  private twinOf<Part extends object>(real: Part, create: () => Part): Part {
    if (!this.twins.has(real)) this.twins.set(real, create());
    return this.twins.get(real) as Part;
  }
}

/** Adds each instance that the ones in the set, or these words, can call into. */
export function addReachable(instances: Set<Instance>, words: readonly Word[]): void {
  const add = (word: Word): unknown => word instanceof Callable && instances.add(word.instance);
  words.forEach(add);
  for (const instance of instances) {
    const { rules, module } = instance.program;
    if (rules.isolated) continue;
    for (const { kind, index } of module.imports) if (kind === "function") add(instance.function(index));
    for (const { elements } of instance.tables) elements.forEach(add);
    for (const { reference } of instance.globals) add(reference);
  }
}

/** A twin gets its contents by copying. Segments could trap, as they may have done for the real instance. */
function withoutSegments(program: Program): Program {
  return Object.create(program, { module: { value: { ...program.module, elements: [], data: [] } } });
}

function emptyLike({ type }: Table, { program }: Instance): Table {
  return new Table(type, program.rules.limits.tableElements);
}

function copyParts(from: Instance, to: Instance, translate: (word: Word) => Word): void {
  from.tables.forEach((table, index) => copyTable(table, to.tables[index], translate));
  from.globals.forEach((global, index) => (to.globals[index].words = global.words.map(translate)));
  to.droppedData = new Set(from.droppedData);
  to.droppedElements = new Set(from.droppedElements);
}

function copyTable({ elements }: Table, to: Table, translate: (word: Word) => Word): void {
  if (to.elements.length > elements.length) to.cutTo(elements.length);
  if (to.elements.length < elements.length) to.grow(elements.length - to.elements.length, null);
  elements.forEach((element, index) => {
    const translated = translate(element);
    if (!Object.is(to.elements[index], translated)) to.set(index, translated);
  });
}
