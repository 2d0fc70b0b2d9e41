import { itemAt, type Decoding } from "./decoding.ts";
import type { Instruction } from "./instruction.ts";
import { LocalTypes } from "./locals.ts";
import { checkPlainRun } from "./plain-run.ts";
import { Finding } from "./problems.ts";
import { readInstruction } from "./read-instruction.ts";
import { Reader } from "./reader.ts";
import { TypeStack } from "./type-stack.ts";
import {
  isReferenceType,
  sameValueTypes,
  type FunctionBody,
  type FunctionType,
  type Module,
  type ReferenceType,
  type ValueType,
} from "./types.ts";

/** A longer function may pass no more values than one of this length, since its translation must fit in a string. */
const MOST_COUNTED_BYTES = 512 * 1024;

/** Checks one function, and fills in what its `body` says about its instructions. */
export function validateBody(decoding: Decoding, type: FunctionType, body: FunctionBody): void {
  new BodyValidator(decoding, type, body).run();
}

class BodyValidator {
  private readonly stack = new TypeStack();
  private readonly module: Module;
  private readonly locals: LocalTypes;
  private operandsPassed: number;

  constructor(
    private readonly decoding: Decoding,
    private readonly type: FunctionType,
    private readonly body: FunctionBody,
  ) {
    this.module = decoding.module;
    this.locals = new LocalTypes(type.parameters, body.locals);
    // Even the shortest function may make a few calls of the widest type.
    this.operandsPassed = -8 * decoding.dialect.limits.parameters;
  }

  run(): void {
    const { stack, body, decoding } = this;
    const reader = new Reader(this.module.bytes, body.start, body.end);
    stack.open("block", { parameters: [], results: this.type.results });
    const hasMemory = this.module.memories.length > 0;
    let instruction: Instruction | undefined;
    try {
      for (;;) {
        checkPlainRun(reader, stack, this.locals, hasMemory);
        if (reader.position >= body.end) break;
        if (stack.frames.length === 0) this.passTheEnd(reader);
        instruction = readInstruction(reader, decoding);
        stack.position = instruction.position;
        this.check(instruction);
        instruction = undefined;
      }
    } catch (error) {
      if (error instanceof Finding) error.subject ??= instruction?.operator.name;
      throw error;
    }
    if (stack.frames.length > 0) reader.malformed("the function lacks its last end");
    decoding.limit("stackHeight", stack.maxHeight, body.start);
    body.maxStackHeight = stack.maxHeight;
  }

  private passTheEnd(reader: Reader): void {
    if (!this.decoding.dialect.features.trailingInstructions) reader.malformed("bytes follow the function's last end");
    this.body.hasTrailingInstructions = true;
  }

  private check(instruction: Instruction): void {
    const { stack } = this;
    const { name, signature, immediates } = instruction.operator;
    if (signature) {
      if (immediates === "access") this.checkAccess(instruction);
      else if (immediates !== "none" && immediates !== "i32") this.checkIndexes(instruction);
      stack.popAll(signature.parameters);
      stack.pushAll(signature.results);
    } else if (name === "local.get") {
      stack.push(this.local(instruction));
    } else if (name === "local.set" || name === "local.tee") {
      const type = this.local(instruction);
      stack.pop(type);
      if (name === "local.tee") stack.push(type);
    } else {
      this.checkControl(instruction);
    }
  }

  private checkControl(instruction: Instruction): void {
    const { stack } = this;
    const { name } = instruction.operator;
    switch (name) {
      case "end":
        return this.checkEnd();
      case "if":
      case "block":
      case "loop":
        if (name === "if") stack.pop("i32");
        this.pass(instruction.type.parameters);
        stack.open(name, instruction.type);
        return this.decoding.limit("nesting", stack.frames.length - 1, instruction.position);
      case "br_if":
        stack.pop("i32");
        return stack.pushAll(this.pass(stack.label(instruction.index)));
      case "call":
        return this.checkCall(this.item(this.module.functions, instruction.index, "function").type);
      case "br":
        this.pass(stack.label(instruction.index));
        return stack.markUnreachable();
      case "return":
        if (this.body.hasTrailingInstructions) stack.fail("it has no defined result after the function's last end");
        this.pass(stack.label(stack.frames.length - 1));
        return stack.markUnreachable();
      case "unreachable":
        return stack.markUnreachable();
      case "else":
        return this.checkElse();
      case "br_table":
        return this.checkBranchTable(instruction);
      case "call_indirect":
        if (this.table(instruction.second) !== "funcref") stack.fail("the table does not hold functions");
        stack.pop("i32");
        return this.checkCall(this.item(this.module.types, instruction.index, "type"));
      default:
        return this.checkPolymorphic(instruction);
    }
  }

  private checkPolymorphic({ operator, index, type }: Instruction): void {
    const { stack } = this;
    switch (operator.name) {
      case "drop":
        return void stack.pop();
      case "select":
        return this.checkSelect();
      case "global.get":
        return stack.push(this.item(this.module.globals, index, "global").type);
      case "global.set":
        if (!this.item(this.module.globals, index, "global").mutable) stack.fail(`global ${index} is immutable`);
        return void stack.pop(this.module.globals[index].type);
      case "select.typed":
        return this.apply([type.results[0], type.results[0], "i32"], type.results);
      case "ref.null":
        return stack.pushAll(type.results);
      case "ref.is_null": {
        const found = stack.pop();
        if (found !== "any" && !isReferenceType(found)) stack.fail(`expected a reference, found ${found}`);
        return stack.push("i32");
      }
      case "ref.func":
        if (!this.decoding.declaredFunctions.has(index)) stack.fail(`function ${index} is not declared as a reference`);
        return stack.push("funcref");
      case "table.get":
        return this.apply(["i32"], [this.table(index)]);
      case "table.set":
        return this.apply(["i32", this.table(index)], []);
      case "table.grow":
        return this.apply([this.table(index), "i32"], ["i32"]);
      case "table.fill":
        return this.apply(["i32", this.table(index), "i32"], []);
      case "table.size":
        this.table(index);
        return stack.push("i32");
    }
  }

  private checkAccess({ operator, second: alignment }: Instruction): void {
    this.item(this.module.memories, 0, "memory");
    if (alignment > 3 || 1 << alignment > operator.accessBytes) this.stack.fail("the alignment is more than natural");
  }

  private checkIndexes({ operator, index, second }: Instruction): void {
    const { module, stack } = this;
    if (operator.immediates.endsWith("memory")) this.item(module.memories, 0, "memory");
    switch (operator.name) {
      case "memory.grow":
        module.growsMemory = true;
        break;
      case "memory.init":
      case "data.drop":
        if (this.decoding.dataCount === undefined) stack.fail("it needs a data count section");
        this.item(module.data, index, "data segment");
        break;
      case "elem.drop":
        this.item(module.elements, index, "element segment");
        break;
      case "table.init":
        if (this.item(module.elements, index, "element segment").type === this.table(second)) break;
        return stack.fail("the segment and the table hold different types");
      case "table.copy":
        if (this.table(index) !== this.table(second)) stack.fail("the tables hold different types");
    }
  }

  private checkEnd(): void {
    const { kind, type } = this.stack.close();
    if (kind === "if" && !sameValueTypes(type.parameters, type.results)) this.stack.fail("this if needs an else");
    this.countPassed(type.results.length);
    this.stack.pushAll(type.results);
  }

  private checkElse(): void {
    const { kind, type } = this.stack.close();
    if (kind !== "if") this.stack.fail("there is no if to go with it");
    this.countPassed(type.parameters.length + type.results.length);
    this.stack.open("else", type);
  }

  private checkBranchTable({ labels, index }: Instruction): void {
    const { stack } = this;
    stack.pop("i32");
    const fallback = stack.label(index);
    for (const label of new Set(labels)) {
      const types = stack.label(label);
      // Before reference types, the labels had to agree even where no value is known to be passed.
      const agree = this.decoding.dialect.features.referenceTypes
        ? types.length === fallback.length
        : sameValueTypes(types, fallback);
      if (!agree) stack.fail(`labels ${label} and ${index} take different types`);
      this.countPassed(types.length);
      if (types.length > 0) stack.expect(types);
    }
    this.pass(fallback);
    stack.markUnreachable();
  }

  private checkCall({ parameters, results }: FunctionType): void {
    this.body.makesCalls = true;
    this.pass(parameters);
    this.countPassed(results.length);
    this.stack.pushAll(results);
  }

  private checkSelect(): void {
    const { stack } = this;
    stack.pop("i32");
    const second = stack.pop();
    const first = stack.pop(second);
    const type = first === "any" ? second : first;
    if (type !== "any" && isReferenceType(type)) stack.fail("a select of references must state its type");
    stack.push(type);
  }

  private apply(parameters: readonly ValueType[], results: readonly ValueType[]): void {
    this.stack.popAll(parameters);
    this.stack.pushAll(results);
  }

  private pass(types: readonly ValueType[]): readonly ValueType[] {
    this.countPassed(types.length);
    this.stack.popAll(types);
    return types;
  }

  private countPassed(count: number): void {
    if (count < 2) return;
    this.operandsPassed += count;
    const perByte = Math.ceil(this.operandsPassed / Math.min(this.body.end - this.body.start, MOST_COUNTED_BYTES));
    this.decoding.limit("operandsPerByte", perByte, this.stack.position);
    this.decoding.limit("stackHeight", this.stack.height, this.stack.position);
  }

  private local({ index }: Instruction): ValueType {
    return index < this.locals.count ? this.locals.at(index) : this.stack.fail(`there is no local ${index}`);
  }

  private table(index: number): ReferenceType {
    return this.item(this.module.tables, index, "table").element;
  }

  private item<Item>(items: readonly Item[], index: number, what: string): Item {
    return itemAt(items, index, what, this.stack.position);
  }
}
