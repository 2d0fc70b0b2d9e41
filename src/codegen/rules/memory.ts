// Loads and stores go through a DataView, whose range check is Wasm's: the function's catch makes a trap of its error.
import { OPERATORS, type Instruction, type Operator, type OperatorsLike } from "../../decode/index.ts";
import { BLOCK_BYTES, BLOCK_SHIFT } from "../../machine/index.ts";
import { add, shiftRightUnsigned, unsigned } from "../algebra.ts";
import * as js from "../syntax.ts";
import { constant, loaded, ZERO, type Term, type Value } from "../term.ts";
import type { Writer } from "../writer.ts";
import { signed } from "./i64.ts";
import type { Rule, Rules } from "./rule.ts";

/** No memory reaches this far, so a view refuses both a negative word and any number from here up. */
const SIGN_BIT = 2 ** 31;

/**
 * The sum of an unsigned base and an offset. An access that has gone through shows that its base is not negative, and
 * later ones add without a conversion. A pending load counts: if it traps, it does so before anything can be observed.
 */
function address(writer: Writer, base: Term, offset: number): js.Expression {
  if (base.constant !== undefined) return js.number((base.constant >>> 0) + offset);
  const fact = base.variable && writer.flow.about(base.variable);
  if (fact && fact.bits === 32) writer.flow.learn(base.variable!, { ...fact, bits: 31 });
  const isSmall = Math.min(base.bits, fact?.bits ?? 32) < 32 && offset < SIGN_BIT;
  return offset === 0 || isSmall ? add(base, constant(offset)).node : js.binary(unsigned(base), "+", js.number(offset));
}

function access(writer: Writer, method: string, bytes: number, parameters: js.Expression[]): js.Expression {
  return js.call(js.member(writer.view, `${method}${bytes * 8}`), bytes > 1 ? [...parameters, js.TRUE] : parameters);
}

function loadWord(writer: Writer, base: Term, offset: number, bytes: number, isUnsigned: boolean): Term {
  const node = access(writer, isUnsigned ? "getUint" : "getInt", bytes, [address(writer, base, offset)]);
  return loaded(node, [base], isUnsigned ? bytes * 8 : 32);
}

function loadRule({ name, accessBytes: bytes }: Operator): Rule {
  const [isWide, isUnsigned] = [name.startsWith("i64"), name.endsWith("_u")];
  function load(writer: Writer, offset: number): Value {
    if (bytes === 8) {
      const base = writer.atom(writer.popWord());
      return [loadWord(writer, base, offset, 4, false), loadWord(writer, base, offset + 4, 4, false)];
    }
    const word = loadWord(writer, writer.popWord(), offset, bytes, isUnsigned && bytes < 4);
    return !isWide ? [word] : isUnsigned ? [word, ZERO] : signed(word, writer);
  }
  return (writer, { index: offset }) => writer.push(load(writer, offset));
}

function store(writer: Writer, { operator: { accessBytes: bytes }, index: offset }: Instruction): void {
  const [low, high] = writer.pop();
  const base = writer.atom(writer.popWord());
  const storeWord = (at: number, size: number, word: Term): void =>
    writer.emit(js.evaluate(access(writer, "setInt", size, [address(writer, base, at), word.node])));
  writer.flushLoads();
  if (bytes === 8) {
    // The high half goes first: if it fits then so does the other, so a store that traps has written nothing.
    const second = writer.pure(low);
    storeWord(offset + 4, 4, high);
    storeWord(offset, 4, second);
  } else {
    if (high) writer.discard(high);
    storeWord(offset, bytes, low);
  }
  markWritten(writer, base, offset, bytes);
}

/** `dirty[l2 >>> 10] = 1`. One mark serves all stores near one base, such as those to a stack frame or a struct. */
function markWritten(writer: Writer, base: Term, offset: number, bytes: number): void {
  const covers = (marked: number): boolean => marked <= offset && offset + bytes <= marked + BLOCK_BYTES;
  const markedOffset = covers(0) ? 0 : offset;
  if (base.variable) {
    const fact = writer.flow.about(base.variable);
    if (fact.markedOffset !== undefined && covers(fact.markedOffset)) return;
    writer.flow.learn(base.variable, { ...fact, markedOffset });
  }
  const block = shiftRightUnsigned(add(base, constant(markedOffset)), constant(BLOCK_SHIFT));
  writer.emit(js.assign(js.element(writer.bindings.single("dirty"), block.node), js.number(1)));
}

export const MEMORY_RULES = {
  ...(Object.fromEntries(
    OPERATORS.filter(({ accessBytes }) => accessBytes > 0).map((operator) => [
      operator.name,
      operator.name.includes("store") ? store : loadRule(operator),
    ]),
  ) as Record<OperatorsLike<"*.load* *.store*">, Rule>),
  "memory.size": (writer) => writer.push([loaded(js.member(writer.bindings.single("memory"), "pages"), [])]),
} satisfies Rules;
