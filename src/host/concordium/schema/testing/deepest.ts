// Takes the deepest types through everything that walks a type, and prints how many came back whole.
import { parseJson, stringifyJson } from "../../../../common/json.ts";
import { parameterTemplate, Random, randomValue, typeScriptType } from "../../../../shapes/index.ts";
import { decodeValue, encodeValue, shapeOf } from "../index.ts";
import { LIMITS } from "../limits.ts";
import { enumOf, name, type, u32 } from "./hex.ts";

const NESTINGS = [
  { opening: enumOf({ A: `00 ${u32(1)} ${name("a")}` }), wrap: (value) => ({ A: { a: value } }) },
  { opening: `1f ${u32(1)} 05 ${name("A")} 01 ${u32(1)}`, wrap: (value) => ({ A: [value] }) },
  { opening: "12 00 00", wrap: (value) => [[null, value]] },
];

const whole = NESTINGS.filter(({ opening, wrap }) => {
  const deepest = type(`${opening.repeat(LIMITS.depth - 1)} 02`);
  const text = stringifyJson(Array.from({ length: LIMITS.depth - 1 }).reduce(wrap, 7));
  const shape = shapeOf(deepest);
  stringifyJson(parameterTemplate(shape));
  typeScriptType(shape, "input");
  encodeValue(deepest, randomValue(shape, new Random(1)));
  return stringifyJson(decodeValue(deepest, encodeValue(deepest, parseJson(text)))) === text;
});
console.log(whole.length);
