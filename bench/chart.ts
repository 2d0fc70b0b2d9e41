import { formatTime, timesOf, type Results } from "./results.ts";
import { median, SIDES, type Workload } from "./side.ts";
import { KERNELS, NESTED_CALL, TRANSFERS } from "./workloads/index.ts";

const SERIES = [
  { label: "Tollway", sides: [SIDES.ours], colour: "#1f6feb" },
  { label: "Concordium's own code", sides: [SIDES.simulator, SIDES.engine], colour: "#d1762b" },
  { label: "wasmi with fuel", sides: [SIDES.wasmi], colour: "#8c959f" },
  { label: "V8's Wasm, metered and restored", sides: [SIDES.v8Metered], colour: "#c4ccd4" },
];
const [WIDTH, LEFT, LONGEST_BAR, BAR, GAP, TOP] = [800, 230, 490, 14, 12, 62];

function text(x: number, y: number, content: string, attributes = ""): string {
  return `<text x="${x.toFixed(0)}" y="${y}" ${attributes}>${content}</text>`;
}

function legend(): string[] {
  let x = 16;
  return SERIES.map(({ label, colour }) => {
    const item = `<rect x="${x}" y="34" width="11" height="11" fill="${colour}"/>${text(x + 16, 44, label)}`;
    x += 44 + 6.2 * label.length;
    return item;
  });
}

function group(workload: Workload, results: Results, top: number): string[] {
  const bars = SERIES.flatMap(({ sides, colour }) => {
    const times = sides.flatMap((side) => timesOf(results.get(workload) ?? [], side));
    return times.length > 0 ? [{ colour, time: median(times) }] : [];
  });
  const slowest = Math.max(...bars.map(({ time }) => time));
  return bars.map(({ colour, time }, index) => {
    const [y, width] = [top + index * BAR, (time / slowest) * LONGEST_BAR];
    const title = index === 0 ? text(LEFT - 10, y + 11, workload.title, 'text-anchor="end" font-weight="600"') : "";
    const bar = `<rect x="${LEFT}" y="${y}" width="${width.toFixed(1)}" height="${BAR - 2}" fill="${colour}"/>`;
    return title + bar + text(LEFT + width + 6, y + 10, formatTime(time), 'font-size="11"');
  });
}

export function drawChart(results: Results): string {
  const parts = [
    text(16, 22, "Time for one call. Shorter is better; each group has its own scale.", 'font-weight="600"'),
  ];
  let top = TOP;
  for (const workload of [...TRANSFERS, NESTED_CALL, ...KERNELS]) {
    const bars = group(workload, results, top);
    parts.push(...bars);
    top += bars.length * BAR + GAP;
  }
  const style = 'font-family="system-ui, sans-serif" font-size="12" fill="#1f2328"';
  const head = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${top}" width="${WIDTH}" ${style}>`;
  return [head, `<rect width="${WIDTH}" height="${top}" rx="6" fill="#fff"/>`, ...legend(), ...parts, "</svg>\n"].join(
    "\n",
  );
}
