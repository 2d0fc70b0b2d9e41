// Locals, globals, references, tables, and the bulk instructions.
import { isReferenceType, type Instruction, type ValueType } from "../../decode/index.ts";
import { wordCount } from "../../machine/index.ts";
import { choose } from "../algebra.ts";
import type { SupportName } from "../names.ts";
import * as js from "../syntax.ts";
import { condition, constant, derive, loaded, NULL, type Term } from "../term.ts";
import type { Writer } from "../writer.ts";
import { unaryRule, type Rule, type Rules } from "./rule.ts";

function getLocal(writer: Writer, { index }: Instruction): void {
  writer.push(writer.variables.local(index).map((word) => writer.read(word)));
}

function setLocal(writer: Writer, { index }: Instruction): void {
  const [words, value] = [writer.variables.local(index), writer.pop()];
  writer.setLocal(words, value);
  if (words.length > 1 && !value.every((term) => term.isAtom)) writer.anchor(words);
}

function globalWords(writer: Writer, index: number): js.Target[] {
  const { type } = writer.module.globals[index];
  const fields = isReferenceType(type) ? ["reference"] : ["low", "high"].slice(0, wordCount(type));
  return fields.map((field) => js.member(writer.bindings.indexed("global", index), field));
}

function getGlobal(writer: Writer, { index }: Instruction): void {
  const { mutable, initial, type } = writer.module.globals[index];
  if (!mutable && initial?.operator.name.endsWith(".const")) {
    writer.push([initial.index, initial.second].slice(0, wordCount(type)).map(constant));
  } else {
    writer.handlesReferences ||= isReferenceType(type);
    writer.push(globalWords(writer, index).map((word) => loaded(word, [])));
  }
}

function setGlobal(writer: Writer, { index }: Instruction): void {
  const words = writer.popArguments(1);
  writer.flushLoads();
  globalWords(writer, index).forEach((target, half) => writer.emit(js.assign(target, words[half])));
}

function pushReference(writer: Writer, reference: Term): void {
  writer.handlesReferences = true;
  writer.push([reference]);
}

function select(writer: Writer): void {
  const [ifTrue, ifFalse, [chooser]] = writer.popMany(3);
  const test = ifTrue.length > 1 ? writer.atom(chooser) : chooser;
  writer.push(ifTrue.map((term, half) => choose(test, writer.pure(term), writer.pure(ifFalse[half]))));
}

/** Calls a support function with the instance, the instruction's first `immediates` numbers, and its operands. */
function onInstance(name: SupportName, immediates: number, results: ValueType[] = []): Rule {
  return (writer, { operator, index, second }) => {
    const fixed = [writer.bindings.single("instance"), ...[index, second].slice(0, immediates).map(js.number)];
    const call = writer.support(name, [...fixed, ...writer.popArguments(operator.pops)]);
    writer.callOut(call, results, operator.name === "memory.grow");
  };
}

export const STORAGE_RULES = {
  nop: () => {},
  drop: (writer) => writer.pop().forEach((term) => writer.discard(term)),
  select,
  "select.typed": select,
  "local.get": getLocal,
  "local.set": setLocal,
  "local.tee": (writer, instruction) => {
    setLocal(writer, instruction);
    getLocal(writer, instruction);
  },
  "global.get": getGlobal,
  "global.set": setGlobal,
  "ref.null": (writer) => pushReference(writer, NULL),
  "ref.is_null": unaryRule(([a]) => [condition(js.binary(a.node, "===", js.NULL), [a])]),
  "ref.func": (writer, { index }) => pushReference(writer, derive(writer.bindings.indexed("callable", index), [])),
  "table.get": onInstance("getElement", 1, ["externref"]),
  "table.set": onInstance("setElement", 1),
  "table.size": onInstance("tableSize", 1, ["i32"]),
  "table.grow": onInstance("growTable", 1, ["i32"]),
  "table.fill": onInstance("fillTable", 1),
  "table.copy": onInstance("copyTable", 2),
  "table.init": onInstance("initTable", 2),
  "elem.drop": onInstance("dropElements", 1),
  "memory.grow": onInstance("growMemory", 0, ["i32"]),
  "memory.fill": onInstance("fillMemory", 0),
  "memory.copy": onInstance("copyMemory", 0),
  "memory.init": onInstance("initMemory", 1),
  "data.drop": onInstance("dropData", 1),
} satisfies Rules;
