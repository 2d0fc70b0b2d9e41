import { grouped } from "../../../common/text.ts";
import type { EntrypointGas, FunctionCoverage, ModuleCoverage } from "../profile/index.ts";
import { markup, type Html } from "./html.ts";

/** Past this many in a module, only the functions that ran get a mark for each segment. */
const MOST_MARKS = 20_000;

/** Returns the headings of the gas table, and then the cells of each row. */
export function gasFigures(rows: readonly EntrypointGas[]): string[][] {
  const hasEnergy = rows.some(({ mostEnergy }) => mostEnergy !== undefined);
  const headings = [
    "Entrypoint",
    "Succeeded",
    "Failed",
    "Least",
    "Mean",
    "Most",
    ...(hasEnergy ? ["Most energy"] : []),
  ];
  const lines = rows.map(({ entrypoint, succeeded, failed, least, most, total, mostEnergy }) => {
    const gas = succeeded > 0 ? [least, Math.ceil(total / succeeded), most] : Array(3).fill(undefined);
    const figures = [succeeded, failed, ...gas, ...(hasEnergy ? [mostEnergy] : [])];
    return [entrypoint, ...figures.map((figure) => (figure === undefined ? "–" : grouped(figure)))];
  });
  return [headings, ...lines];
}

/** Each is named after its contract, or else after its module. */
export function neverCalled(modules: readonly ModuleCoverage[]): string[] {
  return modules.flatMap(({ name, hash, entrypoints }) =>
    entrypoints
      .filter(({ isCalled }) => !isCalled)
      .map(({ label }) => (label.startsWith(".") ? (name ?? hash.slice(0, 12)) + label : label)),
  );
}

export function gasTable(rows: readonly EntrypointGas[], uncalled: readonly string[]): Html {
  const largest = rows.reduce((most, row) => Math.max(most, row.most), 1);
  const [headings, ...cells] = gasFigures(rows);
  const lines = rows.map(({ most }, at) => {
    const share = markup`<i class="share" style="width:${percent(most, largest)}"></i>`;
    return markup`<tr>${cells[at].map((cell) => markup`<td>${cell}</td>`)}<td style="width:18%">${share}</td></tr>`;
  });
  const names = uncalled.map((label) => markup` <code>${label}</code>`);
  return markup`<p class="label">Gas is of the calls that succeeded, each with the calls that it made.</p>
<table><tr>${headings.map((heading) => markup`<th>${heading}</th>`)}<th></th></tr>${lines}</table>
${uncalled.length > 0 && markup`<p id="uncalled"><span class="name warning">Never called</span>${names}</p>`}`;
}

/** The number of segments that ran, and of all. */
export function countSegments(functions: readonly FunctionCoverage[]): [run: number, all: number] {
  const segments = functions.flatMap((each) => each.segments);
  return [segments.filter(({ runs }) => runs > 0).length, segments.length];
}

export function coverageTable({ hash, name, functions }: ModuleCoverage): Html {
  const [run, all] = countSegments(functions);
  const called = functions.filter(({ calls }) => calls > 0);
  const ordered = [...called, ...functions.filter(({ calls }) => calls === 0)];
  const rows = ordered.map((each) => coverageRow(each, all <= MOST_MARKS || each.calls > 0));
  return markup`<details><summary><span class="name">${name ?? "module"}</span><span class="label">${hash.slice(0, 12)}</span>
<span>${grouped(called.length)} of ${grouped(functions.length)} functions</span>
<span>${grouped(run)} of ${grouped(all)} segments (${percent(run, all)})</span></summary>
<table><tr><th>Function</th><th>Index</th><th>Calls</th><th>Segments</th><th class="wide"></th></tr>${rows}</table></details>`;
}

export function percent(part: number, whole: number): string {
  return `${whole === 0 ? 0 : Math.floor((1000 * part) / whole) / 10}%`;
}

function coverageRow(covered: FunctionCoverage, hasMarks: boolean): Html {
  const { index, name, calls, segments } = covered;
  const marks = (hasMarks ? segments : []).map(({ position, gas, runs }) => {
    const title = `byte 0x${position.toString(16)}: ${grouped(gas)} gas, paid ${grouped(runs)} times`;
    return markup`<i class="${runs > 0 ? "run" : "missed"}" title="${title}"></i>`;
  });
  return markup`<tr class="${calls === 0 && "label"}"><td>${name}</td><td>${index}</td><td>${grouped(calls)}</td>
<td>${countSegments([covered]).join(" / ")}</td><td class="wide segments">${marks}</td></tr>`;
}
