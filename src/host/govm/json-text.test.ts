import fc from "fast-check";
import { expect, test } from "vitest";
import { RequestFailure, Members } from "./json-text.ts";

const NAMES = ["a", "b_c"];
const attempt = (work, Failure) => {
  try {
    return work();
  } catch (error) {
    if (error instanceof Failure) return "refused";
    throw error;
  }
};

test("members are those that JSON.parse finds, in objects and in damaged ones", () => {
  const plain = fc.oneof(fc.nat(), fc.string(), fc.boolean(), fc.array(fc.nat(255)));
  const value = fc.oneof(plain, fc.array(plain), fc.jsonValue({ maxDepth: 2 }));
  const object = fc.dictionary(fc.constantFrom(...NAMES), value).map((each) => JSON.stringify(each));
  const damage = fc.constantFrom("", ...'0,:"\\[]{} \n');
  const property = fc.property(object, fc.nat(), fc.nat(1), damage, (whole, place, cut, added) => {
    const at = place % (whole.length + 1);
    const text = whole.slice(0, at) + added + whole.slice(at + cut);
    const read = () => NAMES.map((name) => JSON.parse(new Members(new TextEncoder().encode(text)).json(name)));
    const parse = () => NAMES.map((name) => JSON.parse(text)[name] ?? null);
    expect(attempt(read, RequestFailure)).toEqual(attempt(parse, SyntaxError));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
