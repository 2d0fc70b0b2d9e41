import { expect, test } from "vitest";
import { compare, KINDS } from "./compare.ts";

test.each(Object.keys(KINDS))("random scenarios of %s go on both engines as on Ontology's node", async (kind) => {
  const outcomes = [];
  for (let seed = 1; seed <= 3; seed++) {
    const comparison = await compare(kind, seed);
    expect(comparison.differences, comparison.file).toEqual([]);
    outcomes.push(...comparison.outcomes);
  }
  expect(outcomes.length).toBeGreaterThan(300);
  expect(new Set(outcomes).size).toBeGreaterThan(2);
});
