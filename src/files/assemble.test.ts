import { expect, test } from "vitest";
import { assemble } from "./assemble.ts";

const inFunction = (body) => `(module (func ${body}))`;
const hexOf = async (body) => Buffer.from(await assemble(inFunction(body))).toString("hex");

// The text before, within and after the nesting, and then the same in bytes.
const SHAPES = {
  "flat blocks": ["block ", "", "end ", "0240", "", "0b"],
  "folded blocks": ["(block ", "", ")", "0240", "", "0b"],
  "folded loops": ["(loop $again (; ) ;) ", "", ")", "0340", "", "0b"],
  "flat ifs": ["i32.const 0 if ", "", "end ", "41000440", "", "0b"],
  "folded ifs": ["(if (i32.const 0) (then ", "", "))", "41000440", "", "0b"],
  "folded operands": ["(i32.eqz ", "(i32.const 0)", ")", "", "4100", "45"],
};

async function expectAssembled(shape, depth) {
  const [open, inner, close, openHex, innerHex, closeHex] = SHAPES[shape];
  const body = `00${openHex.repeat(depth)}${innerHex}${closeHex.repeat(depth)}0b`;
  const hex = await hexOf(open.repeat(depth) + inner + close.repeat(depth));
  expect(hex.slice(-body.length)).toBe(body);
}

test.each(Object.keys(SHAPES))("%s assemble on both sides of the change of assembler", async (shape) => {
  for (const depth of [22, 23, 45, 46, 47, 200, 255]) await expectAssembled(shape, depth);
});

test.each(["flat blocks", "folded blocks", "folded loops", "flat ifs"])("33,000 %s assemble", (shape) =>
  expectAssembled(shape, 33_000),
);

test("a br_table reaches each of 4,096 blocks by name", async () => {
  const labels = Array.from({ length: 4096 }, (_, index) => `$b${index}`);
  const around = (targets) =>
    `${labels.map((label) => `(block ${label} `).join("")}(br_table ${targets.join(" ")} (i32.const 0))${")".repeat(4096)}`;
  expect(await hexOf(around(labels))).toBe(await hexOf(around(labels.map((_, index) => 4095 - index))));
});

test("text past the limits is refused", async () => {
  await expect(hexOf("block ".repeat(50_000))).rejects.toThrow("limit of 50000 levels");
  await expect(hexOf("(i32.eqz ".repeat(49_000) + ")".repeat(49_000))).rejects.toThrow("too deeply nested");
});

test("a mistake in deep text is given with its line", async () => {
  await expect(hexOf(`${"block ".repeat(200)}\n(i32.foo)\n${"end ".repeat(200)}`)).rejects.toThrow(/^line 2.*i32.foo/);
});
