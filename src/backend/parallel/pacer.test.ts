import { expect, test } from "vitest";
import { Pacer } from "./pacer.ts";

/** Counts the paces chosen for transactions that take these times. */
function paces(times, { isTangled = () => false, price = 600 } = {}) {
  const pacer = new Pacer(() => price);
  const counts = { serial: 0, probe: 0, parallel: 0 };
  for (const [index, milliseconds] of times.entries()) {
    const pace = pacer.choose(times.length - index);
    counts[pace]++;
    if (pace === "probe") pacer.noteProbe(isTangled(index));
    if (pace === "parallel") pacer.noteSpeculation(isTangled(index));
    pacer.noteTime(milliseconds);
  }
  return counts;
}
const times = (length, milliseconds) => Array(length).fill(milliseconds);

test("long independent calls soon go parallel", () => {
  expect(paces(times(1000, 3)).parallel).toBeGreaterThan(970);
});

test.each([
  ["tiny calls, after a slow start", [400, 20, 5, 2, ...times(100_000, 0.02)], {}],
  ["too little work", times(50, 3), {}],
  ["a state too large to copy for the work", times(1000, 3), { price: 10_000 }],
  ["calls that all conflict", times(5000, 3), { isTangled: () => true }],
])("no worker is started for %s", (_what, given, options) => {
  expect(paces(given, options).parallel).toBe(0);
});

test("threads are left when work becomes tangled, and taken up when it no longer is", () => {
  const { parallel } = paces(times(3000, 3), { isTangled: (index) => index >= 1000 && index < 2000 });
  expect(parallel).toBeGreaterThan(1500);
  expect(parallel).toBeLessThan(2020);
});
