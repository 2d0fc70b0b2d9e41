// The programs that the search for costly contracts makes and changes: a set-up, and then a loop without end.
import type { Random } from "../random.ts";
import { statement, type Shape, type Subject } from "./subjects.ts";

/** The last i64 that an import gave, or a counter. */
type Operand = number | "handle" | "counter";

/** A call of an import, or else a piece of `CODE`, whose only operand is its size. */
export type Gene = readonly [name: string, ...operands: Operand[]];

export interface Genome {
  readonly setUp: readonly Gene[];
  readonly loop: readonly Gene[];
}

const MOST_GENES = 5;
const NUMBERS = [0, 0, 0, 1, 1, 2, 4, 8, 9, 13, 20, 32, 64, 65, 512, 1024, 2048, 15_000, 60_000];
const SIZES = [1, 10, 100, 1000, 10_000];

const many = (count: number, text: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => text(index)).join(" ");
const NEVER = "(i32.load (i32.const 100000))";
const MULTIPLY = "(local.set $handle (i64.mul (local.get $handle) (i64.load (i32.const 8))))";

/** `id` makes the names of a piece's functions its own. */
const CODE: Record<string, (size: number, id: string, subject: Subject) => Shape> = {
  "next key": () => ({
    body: `(local.set $n (i32.add (local.get $n) (i32.const 1)))
      (i32.store (i32.const 0) (i32.mul (local.get $n) (i32.const 2654435761)))`,
  }),
  "long arithmetic": (size) => ({ body: MULTIPLY.repeat(size) }),
  "skipped code": (size) => ({ body: `(if ${NEVER} (then ${MULTIPLY.repeat(size)}))` }),
  "skipped pieces": (size) => ({ body: `(if ${NEVER} (then ${MULTIPLY.repeat(30)}))`.repeat(Math.ceil(size / 30)) }),
  "free instructions": (size) => ({ body: "local.get $n nop block end drop ".repeat(size) }),
  "many functions": (size, id) => ({
    parts: many(size, (index) => `(func $${id}_${index})`),
    body: many(size, (index) => `(call $${id}_${index})`),
  }),
  "many locals": (size, id) => ({
    parts: `(func $${id} (local ${"i64 ".repeat(Math.min(size, 1000))}))`,
    body: `(call $${id})`,
  }),
  recursion: (size, id) => ({
    parts: `(func $${id} (param i32) (if (local.get 0) (then (call $${id} (i32.sub (local.get 0) (i32.const 1))))))`,
    body: `(call $${id} (i32.const ${Math.min(size, 1000)}))`,
  }),
  growth: (size) => ({ body: `(drop (memory.grow (i32.const ${Math.min(size, 500)})))` }),
  "re-entry": (_size, _id, subject) => subject.reEntry ?? { body: "" },
};

export function shapeOf(subject: Subject, { setUp, loop }: Genome): Shape {
  const pieces = [...setUp, ...loop].map(([name, ...operands], index): Shape => {
    if (name in CODE) return CODE[name](operands[0] as number, `piece${index}`, subject);
    const types = subject.imports.get(name)?.type.parameters ?? [];
    return { body: statement(subject, name, ...types.map((type, at) => operandText(type, operands[at]))) };
  });
  const bodies = pieces.map(({ body }) => body);
  return {
    parts: pieces.map(({ parts }) => parts).join(" "),
    body: `${bodies.slice(0, setUp.length).join(" ")} (loop ${bodies.slice(setUp.length).join(" ")} (br 0))`,
  };
}

function operandText(type: string, operand: Operand): string {
  if (typeof operand === "number") return `(${type}.const ${operand})`;
  return type === "i64" ? "(local.get $handle)" : "(i32.and (local.get $n) (i32.const 65535))";
}

export function describeGenome({ setUp, loop }: Genome): string {
  const list = (genes: readonly Gene[]): string => genes.map(([name, ...rest]) => `${name}(${rest.join()})`).join(" ");
  return `${setUp.length > 0 ? `${list(setUp)}, then ` : ""}${list(loop)}`;
}

/** Each piece of code at a large size, in a loop of its own. */
export const CODE_GENOMES: readonly Genome[] = Object.keys(CODE).map((name) => ({ setUp: [], loop: [[name, 3000]] }));

function randomOperand(random: Random, type: string): Operand {
  if (type === "i64" && random.chance(0.7)) return "handle";
  return random.chance(0.1) ? "counter" : random.pick(NUMBERS);
}

function randomGene(random: Random, subject: Subject): Gene {
  if (random.chance(0.35)) return [random.pick(Object.keys(CODE)), random.pick(SIZES)];
  const [name, { type }] = random.pick([...subject.imports]);
  return [name, ...type.parameters.map((each) => randomOperand(random, each))];
}

export function randomGenome(random: Random, subject: Subject): Genome {
  const gene = (): Gene => randomGene(random, subject);
  return { setUp: random.list(0, 1, gene), loop: random.list(1, 2, gene) };
}

export function mutate(random: Random, subject: Subject, genome: Genome): Genome {
  const part = random.chance(0.3) ? "setUp" : "loop";
  const genes = [...genome[part]];
  const at = random.below(genes.length + 1);
  if (at === genes.length) genes.splice(random.below(genes.length + 1), 0, randomGene(random, subject));
  else if (random.chance(0.3)) genes.splice(at, 1);
  else genes[at] = withOtherOperand(random, subject, genes[at]);
  return { ...genome, [part]: genes.slice(0, MOST_GENES) };
}

function withOtherOperand(random: Random, subject: Subject, [name, ...operands]: Gene): Gene {
  if (name in CODE) return [name, random.pick(SIZES)];
  if (operands.length === 0) return randomGene(random, subject);
  const at = random.below(operands.length);
  return [name, ...operands.with(at, randomOperand(random, subject.imports.get(name)?.type.parameters[at] ?? "i32"))];
}
