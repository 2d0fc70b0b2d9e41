// The fuzzer and the Wasm suite show that translations are right. These tests pin the shapes that make them fast.
import { describe, expect, it } from "vitest";
import { decodeModule, DEFAULT_LIMITS, WASM_2 } from "../decode/index.ts";
import { Program } from "../machine/index.ts";
import { meterBySegment, STANDARD_SCHEDULE } from "../meter/index.ts";
import { assemble } from "../files/index.ts";
import { auditSource } from "./audit/index.ts";
import { DEFAULT_OPTIONS } from "./options.ts";
import { translateFunction } from "./translate.ts";

async function translate(text, { isolated = true, isDeep = false, zeros = 0, ...options } = {}) {
  const meter = (module) => meterBySegment(module, STANDARD_SCHEDULE);
  const rules = { key: "test", owner: "Test", features: WASM_2, limits: DEFAULT_LIMITS, isolated, meter };
  const program = new Program(decodeModule(await assemble(`(module (memory 1) ${text})`), rules), rules, "");
  const source = translateFunction(program, 0, { isDeep, zeros }, { ...DEFAULT_OPTIONS, ...options });
  auditSource(source);
  return source;
}

const count = (source, text) => source.split(text).length - 1;
const store = (offset) => `(i32.store offset=${offset} (local.get 0) (i32.const 1))`;
const BRANCHY_LOOP = `(func (param i32) (loop ${"(if (local.get 0) (then nop))".repeat(5)} (br_if 0 (local.get 0))))`;

describe("rewrites", () => {
  it("folds operands into one expression", async () => {
    const body = "(i32.and (i32.add (i32.add (local.get 0) (local.get 1)) (i32.const 3)) (i32.const 255))";
    expect(await translate(`(func (param i32 i32) (result i32) ${body})`)).toContain("return l0 + l1 + 3 & 255;");
  });

  it("fuses a negated comparison with its branch", async () => {
    const body = "(block (br_if 0 (i32.eqz (i32.lt_s (local.get 0) (local.get 1)))) nop)";
    expect(await translate(`(func (param i32 i32) ${body})`)).toContain("if (l0 >= l1) break block0;");
  });

  it("multiplies once where the high halves are known to be zero, also through a local and a branch", async () => {
    const source = await translate(`(func (param i32 i64) (result i64) (local i64)
      (local.set 2 (i64.extend_i32_u (local.get 0)))
      (if (local.get 0) (then nop))
      (i64.mul (local.get 2) (i64.shr_u (local.get 1) (i64.const 32))))`);
    expect(count(source, "imul(")).toBe(1);
  });

  it("divides 64-bit numbers in line when both are known to fit 32 bits", async () => {
    const [a, b] = [0, 1].map((index) => `(i64.extend_i32_u (local.get ${index}))`);
    expect(await translate(`(func (param i32 i32) (result i64) (i64.div_u ${a} ${b}))`)).not.toContain("i64_div_u");
  });

  it("marks memory once for nearby stores off one base", async () => {
    expect(count(await translate(`(func (param i32) ${[0, 8, 1020].map(store).join("")})`), "dirty[")).toBe(1);
    expect(count(await translate(`(func (param i32) ${[0, 1021].map(store).join("")})`), "dirty[")).toBe(2);
  });

  it("copies the view and the marks into locals ahead of a loop", async () => {
    const source = await translate(`(func (param i32) (loop ${store(0)} (br_if 0 (local.get 0))))`);
    expect(source).toMatch(/var gas = .*view = outer_view, dirty = outer_dirty/);
  });

  it("anchors the 64-bit locals of a long run of arithmetic, and of no short one", async () => {
    const run = (length) =>
      `(func (param i64 i64) ${"(local.set 0 (i64.xor (local.get 0) (local.get 1)))".repeat(length)})`;
    expect(await translate(run(4))).not.toContain("resultWords[0]");
    expect(await translate(run(12))).toContain("resultWords[0] = h0;");
  });

  it("has a form of a small function for the halves that a caller knows to be zero", async () => {
    const product = "(func (param i64 i64) (result i64) (i64.mul (local.get 0) (local.get 1)))";
    const narrow = "(i64.extend_i32_u (local.get 0))";
    expect(await translate(`(func (param i32) (drop (call 1 ${narrow} ${narrow}))) ${product}`)).toContain(
      "link.code(1, 10)",
    );
    expect(count(await translate(product), "imul(")).toBe(3);
    expect(count(await translate(product, { zeros: 0b1010 }), "imul(")).toBe(1);
  });

  it("gives an indirect call in a loop a place for each of four neighbouring slots", async () => {
    const call = "(call_indirect (local.get 0))";
    const calls = async (body) => count(await translate(`(table 4 funcref) (func (param i32) ${body})`), "(depth)");
    expect(await calls(call)).toBe(1);
    expect(await calls(`(loop ${call} (br_if 0 (local.get 0)))`)).toBe(4);
  });

  it("converts a base to unsigned only for its first access", async () => {
    expect(count(await translate(`(func (param i32) ${[4, 8, 12].map(store).join("")})`), "l0 >>> 0")).toBe(1);
  });

  it("binds the view as a constant unless memory can grow", async () => {
    expect(await translate(`(func (param i32) ${store(0)})`)).toContain("view = link.view");
    const growing = `(func (param i32) ${store(0)}) (func (drop (memory.grow (i32.const 1))))`;
    expect(await translate(growing)).toContain("view = memory.view");
  });

  it("looks at the gas once in each pass of a loop, unless the instance outlasts the call", async () => {
    expect(count(await translate(BRANCHY_LOOP), "refill(")).toBe(1);
    expect(count(await translate(BRANCHY_LOOP, { isolated: false }), "refill(")).toBeGreaterThan(5);
  });

  it("flattens only the outer blocks of a deep nest", async () => {
    const source = await translate(BRANCHY_LOOP, { maxNesting: 1 });
    expect(source).toContain("continue dispatch;");
    expect(count(source, "case ")).toBe(2);
  });

  it("splits a function that is too large for V8 to optimise", async () => {
    const source = await translate(`(func (param i32) ${store(0).repeat(3000)})`);
    expect(count(source, "function part")).toBeGreaterThan(3);
  });

  it("calls a function that calls nothing directly, even from a generator", async () => {
    const source = await translate("(func (call 1) (call 0)) (func)", { isDeep: true });
    expect(source).toMatch(/^ *\(f1 \?\?= .*yield \(deep0 \?\?=/ms);
  });
});

describe("the audit", () => {
  const factory = (body) => `return (function function0(depth) { ${body} });`;

  it("passes what reaches only its link", () => {
    expect(() => auditSource(factory("return link.support.imul(depth, 2);"))).not.toThrow();
  });

  it.each([
    ["globalThis.code;", /free name globalThis/],
    ["link.constructor;", /property constructor/],
    ["link[depth];", /computed key/],
    ["link.code('text');", /literal/],
    ["link.code`text`;", /TaggedTemplate/],
    ["this.code;", /ThisExpression/],
    ["new link();", /NewExpression/],
    ["arguments[0];", /free name arguments/],
    ["var { code } = link;", /pattern/],
    ["function inner() {}", /FunctionDeclaration/],
    ["return (", /audit/],
  ])("refuses %s", (body, reason) => {
    expect(() => auditSource(factory(body))).toThrow(reason);
  });
});
