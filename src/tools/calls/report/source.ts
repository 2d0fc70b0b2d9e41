import { grouped, printable } from "../../../common/text.ts";
import type { FileCoverage } from "../profile/index.ts";
import { markup, type Html } from "./html.ts";
import { percent } from "./tables.ts";

/** One of a contract's own files. If it was found, `path` is where. */
export interface CoveredFile extends FileCoverage {
  readonly text: string | undefined;
}

/** A listing leaves out what is further than this from any line with code, such as imports and unit tests. */
const CONTEXT = [-3, -2, -1, 0, 1, 2, 3];
const GAP = markup`<tr><td>⋮</td><td></td><td></td><td></td></tr>`;

/** Returns the number of lines that ran, and of all that have code. */
export function countLines(files: readonly FileCoverage[]): [run: number, all: number] {
  const lines = files.flatMap((file) => file.lines);
  return [lines.filter(({ runs }) => runs > 0).length, lines.length];
}

/** Writes the tracefile format of LCOV, which geninfo(1) describes. */
export function writeLcov(files: readonly CoveredFile[]): string {
  const records = files.map((file) => {
    const [run, all] = countLines([file]);
    const lines = file.lines.map(({ line, runs }) => `DA:${line},${runs}\n`).join("");
    const path = printable(file.text === undefined ? file.name : file.path);
    return `TN:\nSF:${path}\n${lines}LF:${all}\nLH:${run}\nend_of_record\n`;
  });
  return records.join("");
}

export function sourceListing(file: CoveredFile, isOpen: boolean): Html {
  const [run, all] = countLines([file]);
  const counts = new Map(file.lines.map((each) => [each.line, each]));
  const dearest = file.lines.reduce((most, { gas }) => Math.max(most, gas), 1);
  const texts = file.text?.trimEnd().split(/\r?\n/);
  const isNearCode = (line: number): boolean => CONTEXT.some((step) => counts.has(line + step));
  const shown = texts ? texts.map((_, at) => at + 1).filter(isNearCode) : [...counts.keys()];
  const rows = shown.map((line, at) => {
    const { runs, gas = 0 } = counts.get(line) ?? {};
    const state = runs === undefined ? "" : runs > 0 ? "ran" : "not-run";
    return markup`${texts && line !== (shown[at - 1] ?? 0) + 1 && GAP}<tr class="${state}"><td>${line}</td><td>${runs !== undefined && grouped(runs)}</td>
<td style="--share:${percent(gas, dearest)}">${gas >= 0.5 && grouped(Math.round(gas))}</td><td>${texts?.[line - 1]?.replaceAll("\t", "    ")}</td></tr>`;
  });
  return markup`<details${isOpen && markup` open`}><summary><span class="name">${file.name}</span>
<span>${grouped(run)} of ${grouped(all)} lines (${percent(run, all)})</span></summary>
${!texts && markup`<p class="label">The file was not found. The compiler knew it as ${file.path}.</p>`}
<table class="source"><tr><th>Line</th><th>Runs</th><th>Gas</th><th></th></tr>${rows}</table></details>`;
}
