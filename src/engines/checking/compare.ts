import { quote } from "../../common/text.ts";
import { describeFunction } from "../../decode/index.ts";
import { Callable, type Instance, type Program, type Word } from "../../machine/index.ts";
import { describeTrap, type Ending } from "../invoke.ts";
import { firstDifference, type Extent } from "./shadow-memory.ts";

/** An engine is about to call an import. References are those of the real instances. */
export class HostCall {
  readonly kind = "host-call";

  constructor(
    readonly imported: Callable,
    readonly words: readonly Word[],
    readonly gasLeft: number,
  ) {}
}

/** A point at which the engines are compared. */
export type Stop = HostCall | Ending;

export type Difference = readonly [what: string, subject: unknown, reference: unknown];

export function compareStops(subject: Stop, reference: Stop, program: Program): Difference | undefined {
  const isSame = subject.kind === reference.kind && sameItems(detailsOf(subject), detailsOf(reference));
  if (!isSame) return ["what happens", describeStop(subject, program), describeStop(reference, program)];
  return subject.gasLeft === reference.gasLeft ? undefined : ["the gas left", subject.gasLeft, reference.gasLeft];
}

/** `toReal` translates the references that the shadow holds. */
export function compareInstances(
  real: Instance,
  shadow: Instance,
  extent: Extent,
  toReal: (word: Word) => Word,
): Difference | undefined {
  const [memory, other] = [real.memory, shadow.memory];
  if (memory.pages !== other.pages) return ["the pages of memory", memory.pages, other.pages];
  const address = firstDifference(memory, other, extent);
  if (address !== undefined) return [`the byte at address ${address}`, memory.bytes[address], other.bytes[address]];
  for (const [index, { words }] of real.globals.entries()) {
    const others = shadow.globals[index].words.map(toReal);
    if (!sameItems(words, others)) return [`global ${index}`, describeWords(words), describeWords(others)];
  }
  for (const [index, { elements }] of real.tables.entries()) {
    const others = shadow.tables[index].elements.map(toReal);
    if (elements.length !== others.length) return [`the size of table ${index}`, elements.length, others.length];
    const at = elements.findIndex((element, place) => !Object.is(element, others[place]));
    if (at >= 0) return [`element ${at} of table ${index}`, describeWord(elements[at]), describeWord(others[at])];
  }
  const [dropped, otherDropped] = [describeDrops(real), describeDrops(shadow)];
  return dropped === otherDropped ? undefined : ["the dropped segments", dropped, otherDropped];
}

export function describeStop(stop: Stop, program: Program): string {
  switch (stop.kind) {
    case "host-call":
      return `a call of ${importName(stop.imported)} with ${describeWords(stop.words)}`;
    case "returned":
      return `a return of ${describeWords(stop.results)}`;
    case "trapped":
      return `the trap ${quote(describeTrap(stop.trap, program))}`;
    default:
      return stop.kind === "exited" ? "an exit through the host" : "the end of the gas";
  }
}

function detailsOf(stop: Stop): readonly unknown[] {
  if (stop.kind === "host-call") return [stop.imported, ...stop.words];
  if (stop.kind === "trapped") return [stop.trap.kind, stop.trap.message, stop.trap.stack[0]];
  return stop.kind === "returned" ? stop.results : [];
}

function sameItems(left: readonly unknown[], right: readonly unknown[]): boolean {
  return left.length === right.length && left.every((word, index) => Object.is(word, right[index]));
}

function importName({ instance, index }: Callable): string {
  const wanted = instance.program.module.imports.find((each) => each.kind === "function" && each.index === index);
  return quote(`${wanted?.module}.${wanted?.name}`);
}

function describeWords(words: readonly Word[]): string {
  return `[${words.map(describeWord).join(", ")}]`;
}

function describeWord(word: Word): string {
  if (word instanceof Callable) return describeFunction(word.instance.program.module, word.index);
  if (Object.is(word, -0)) return "-0";
  return word === null || typeof word === "number" ? String(word) : "an externref";
}

function describeDrops({ program, droppedData, droppedElements }: Instance): string {
  const { data, elements } = program.module;
  // Dropping a segment that is not passive changes nothing, so an engine need not note it.
  const passiveData = [...droppedData].filter((index) => !data[index].offset);
  const passiveElements = [...droppedElements].filter((index) => elements[index].mode === "passive");
  return `data [${passiveData.sort()}] and elements [${passiveElements.sort()}]`;
}
